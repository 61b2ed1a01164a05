"""Whether the load that is moved over a tie fits.

`tie_limits` finds the ratings and capacities on each way, and `shared_limits` those that several ways draw on after
one fault. `metering` turns both into the gauges that the methods read at their own loads.
"""
