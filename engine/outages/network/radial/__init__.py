"""Who is back when, on the tree of segments.

`switching_model` lays out what can be switched. `tripping` finds the device that clears each fault, and
`stuck_devices` saves work where one fails to. `resupply` finds what comes back from the sources, and `backfeed` what
comes back through ties. `restoration` takes the earliest for each segment, by an `event_tree` where switches may fail
or ties may be full, and gives the `waits`.
"""
