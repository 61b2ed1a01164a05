"""The tabs and panels of the pages, a module for each."""
