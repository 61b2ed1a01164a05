"""The tabs and panels of the Methods page."""
