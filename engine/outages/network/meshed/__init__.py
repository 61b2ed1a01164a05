"""Loss of connection in meshed networks and substations, by minimal cut sets.

`graph` says who loses supply when some segments are out, and `protection` what a fault trips. `cuts` finds the minimal
cut sets, and `overlaps` the outages that interrupt only together. `isolation` shrinks each fault's zone by switching.
"""
