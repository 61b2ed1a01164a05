"""Importing a network that pandapower saved as JSON. pandapower itself is never imported."""
