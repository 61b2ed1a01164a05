"""Importing a MATPOWER case, through pandapower's converter."""
