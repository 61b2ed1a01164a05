"""Whether the model matches a case's log of interruptions, and its calibration to that log.

`log` reads the table and `simulated` makes years of the model, both as `entries`. `major_days` and `indices` sum
them alike, and `comparison` sets the one beside the other. `calibration` finds factors, which `scaling` applies.

All of it is of the existing system with every slider at rest, since that is what the log records.

entry
    What one incident did to some customers of one feeder.
fault
    An unplanned incident that gave some customer a long interruption.
span
    The part of one calendar year that the log covers.
normal
    Without major event days.
"""
