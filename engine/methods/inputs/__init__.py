"""Outages and demand as the arrays that every method works on."""
