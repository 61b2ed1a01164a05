"""The tabs and panels of the Profiles page."""
