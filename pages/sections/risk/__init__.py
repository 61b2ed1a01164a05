"""The tabs and panels of the Risk page."""
