"""The tabs and panels of the Case page."""
