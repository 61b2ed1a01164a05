"""Interruptions in the one form in which a log and a simulation are compared."""

from dataclasses import dataclass

from engine.arrays import Array


@dataclass(frozen=True, eq=False)
class Entries:
    """Each array is (entries,). Customers and their hours are totals, not yet per customer served."""

    incident: Array  # a number that its entries share
    feeder: Array  # in `Feeders`, or −1
    cause: Array  # its place in `causes_of`, or a negative number of `scaling`
    planned: Array
    long: Array  # customers with a long interruption
    hours: Array  # theirs
    short: Array  # customers with a short one
