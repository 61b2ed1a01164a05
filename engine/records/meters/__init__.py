"""Meter files: `layout` finds their shape, `readings` gives hourly loads, `fit` profiles, `assignment` owners."""
