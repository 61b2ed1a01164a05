"""The tabs and panels of the Investments page."""
