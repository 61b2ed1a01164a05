"""From a case to its outages: what fails, how often, whom it hits, for how long, and what is left.

`supplies` lists the models of supply, and says how to add one. They are `events` (a ready-made list), `network` (loss
of connection), `network.flow` (shedding under ratings) and `adequacy` (units on one bus). Each returns the `Outages`
that `outages` defines, which is all that the methods see. `findings` and `event_list` serve the views and the
appraisal, and `dependencies` and `cache_size` the cache.

"By state and cell" gives an array's axes, in order. Loads are in kW, durations in hours, energy in kWh and rates per
year of `outages.YEAR_H` hours. An equation with no author is from EPRI EL-1773 (1981). In an array of numbers that
refer to something, −1 is none. A term that one module alone uses is defined there, in *italics*.

cause, failure, hit
    What fails; the consequence that some causes share; and a run of consecutive points that it interrupts.
luck
    A number from 0 to 1 that each failure draws evenly. Its ranges stand for which switches work.
gauge
    By slot, the loading of the best way to back-feed some load. Above 1, none has room.
share, shape
    The fraction of a point's load that is lost; and a curve over time, of that fraction or of a load.
slot, step, moment
    One of the 2016 combinations of month, weekday and hour; a slot or an hour of `hourly_load`; and all the steps
    that have the same loads.
margin
    The capacity to spare, in kW, below which a time counts as short.
vertex, segment
    A node or a branch; and the vertices that no switch divides.
mesh, bridge, place
    A part with closed loops; a link on no loop; and a number in the depth-first tree of both.
entry, member
    The vertex or segment through which a mesh is supplied, and each of its others.
head, zone, dark
    The switches on a segment's side toward the source; segments that are out together; and those without supply.
element, site, contingency
    A component with one mode of outage; the segments that it takes out; and elements that are out at once.
outcome, incident
    One way in which protection clears an outage; and one that involves a mesh or several places. In `network.flow`
    an outcome is what a state sheds.
tie, route, way, choice
    An open switch; the ties to close between two segments; a route with the part that it feeds; and some ways, of
    which it is enough that one fits.
needs
    The remote controls and transfers that must work for some switching to be done in time.
resupply, wait
    A run of segments that is back by some time if its needs work; and how long a run is off, by the earliest of those.
trace, owner
    The waits after every outcome, which no rate, repair time or load changes; and the outcome that a row belongs to.
mode, state, effect
    In a load flow: a way for part of a mesh to be out; the modes that are out at once; and the limits that they leave.
grid, subsystem
    A `RatedNetwork`; and some of its limits, which can be studied apart from the rest.
tier, cell, lot
    A point's load of one `shed_order`; the tiers that are shed alike; and the points that lose the same share.
"""
