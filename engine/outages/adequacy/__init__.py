"""Capacity shortage: generating units on one bus against the load of all delivery points (EPRI EL-1773, 1981).

`fleet` reads the units and their maintenance into an `outage_table` for each period, and `timeline` reads the load.
`bus_risk` sets one against the other at any margin. `margins` adds the reserve, the emergency steps and the target,
which `sizing` meets. `indices` gathers the results, and `shortages` turns them into `Outages`.
`duty` is the model of a peaking unit, `neighbours` that of help over a tie, and `added_capacity` serves expansion.
"""
