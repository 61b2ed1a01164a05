"""Importing CGMES profiles, through pandapower's converter."""
