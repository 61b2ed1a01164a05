"""Generation expansion: which units to add in which year, to meet the risk target or at least cost (Levi, Example 20).

`years` gives the system of each year, `search` chooses the units, and `plans` solves each year of the choice.
"""
