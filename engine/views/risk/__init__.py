"""How bad a year can be."""
