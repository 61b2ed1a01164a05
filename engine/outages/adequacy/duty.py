"""Peaking units, which run only now and then and may fail to start (the four-state model; Levi, Eq. 51)."""

from dataclasses import dataclass

from engine.arrays import Array
from engine.case.table import Record


@dataclass(frozen=True)
class Duty:
    """A unit is needed for `duty_h` at a time and then idle for `idle_h`.

    It fails only while it runs or as it starts, and is repaired whether it is needed or not.
    """

    duty_h: float
    idle_h: float
    start_failure: float = 0.0

    @classmethod
    def of(cls, unit: Record) -> "Duty | None":
        """None for a unit that always runs."""
        return cls(unit["duty_h"], unit["idle_h"], unit.get("start_failure", 0.0)) if "duty_h" in unit else None

    def rates_when_needed(self, rates: Array, repair_h: Array, factor: float = 1.0) -> Array:
        """The failure rates of a unit that always runs, and is as often out as this one is when it is needed.

        `rates` are per running hour, and like `repair_h` by outage state. The first state is the full outage, to which
        a failed start leads. `factor` multiplies the rates and the chance of a failed start.
        """
        rates, fails = factor * rates, min(factor * self.start_failure, 1.0)
        needed = 1 / (1 + repair_h * self.idle_h / self.duty_h / (repair_h + self.idle_h))  # Levi's k
        starts = (1 / self.duty_h + rates @ (1 - needed)) / (1 - fails * (1 - needed[0]))  # for each running hour
        rates[0] += fails * starts
        return rates * needed
