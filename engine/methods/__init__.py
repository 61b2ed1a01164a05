"""Ways to price interruptions. They take outages and know nothing of networks.

`stages` turns a case into a `Model`, a method sums that into a `Tally`, and `solver` gives it out as a `Result`.
`names` lists the methods, and says how to add one.

"By kind and slot" gives an array's axes, in order. Loads are in kW, durations in hours, energy in kWh, rates per year
and costs in the case's money. An equation with no author is from Kjølle 1996. Failures, hits, gauges and shapes are
defined in `engine.outages.outages`.

slot
    One of the 2016 combinations of month, weekday and hour.
q, k_r, k_p, k_c
    By slot: the share of the year's failures, and the factors on duration, load and cost.
point, row
    A delivery point, and one row of its customer mix, which has one sector.
target
    The component type or event by which a scenario addresses some failures.
kind
    The hits with one target, cost factor, duration and pair of profiles. They share a sum over the slots.
exposure
    Outages sorted into kinds, with the demand that they hit. It holds nothing of the scenario.
run, cell
    The consecutive points that a hit takes, and the hits of one kind that happen alike. A `Run` is a simulation.
shortage, site
    A hit on one point that keeps some supply, and that point with the supply that it has left and the standby that
    has started.
curtailment
    The shortages at one site that have the same durations and costs.
meter, mask
    The gauges as they read at a model's loads, and the slots in which one of them is overloaded.
spell
    A stretch of an outage for which the same load is off. A standby supply makes up to three.
quantity, tally, split
    One of COUNT, HOURS, POWER, ENERGY and COST; their yearly sums; and those by point, failure, sector or slot.
surface
    ENERGY or COST over a grid of multipliers on all durations and all loads.
block, batch
    Consecutive simulated years with random numbers of their own, and the failures that are priced at one time.
"""
