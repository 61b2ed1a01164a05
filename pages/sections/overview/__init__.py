"""The tabs and panels of the Overview page."""
