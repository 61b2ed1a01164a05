"""The tabs and panels of the Scenarios page."""
