"""The investment plan: what to build in which year, for the money there is. See docs/decide/plan.md.

`projects` lists the candidates and their rules, and `replacement` values each aged asset by itself. `savings` solves
sets of the other projects, area by area (`areas`, `gauges`), and `valuation` turns them into terms that add up, with no
regard to a budget. `programme` chooses among the terms, `outcome` solves each year of the choice, and `search` leads.

Years are numbered from 1. A *schedule* gives the year of each project that is built, by its number.
"""
