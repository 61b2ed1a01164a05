"""A run of any simulator: its means with their standard errors, and the history of its years."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial, reduce
from types import SimpleNamespace
from typing import Any, TypeVar

import numpy as np

from engine.arrays import Array, ratio
from engine.case.problems import refusal
from engine.methods.result import INDICES, Result, defined, per_customer
from engine.methods.simulation import block_sums
from engine.methods.simulation.batch import Simulator
from engine.methods.simulation.statistics import annual_cost
from engine.methods.simulation.streams import Block, blocks
from engine.methods.tally import COST, COUNT, ENERGY, QUANTITIES, SPLITS
from engine.workers import Job, Tick, Workers

T = TypeVar("T")
Progress = Callable[[str, float], None]  # told what is being done and the share done; it may raise to cancel

MOST_YEARS = 50_000_000
_MOST_INTERRUPTIONS = 200_000  # about how many a history keeps one by one
_LEAST_COSTLY_YEARS = 50  # before a standard error is trusted to stop a run


def unwatched(task: str, share: float) -> None:
    """Progress that nobody follows."""


@dataclass(frozen=True)
class Effort:
    """How long to simulate. With a `precision`, the standard error over the mean cost, `years` is the most."""

    years: int | None = None
    seed: int = 0
    precision: float | None = None

    def __post_init__(self) -> None:
        if self.years is not None and not (2 <= self.years <= MOST_YEARS and self.years == int(self.years)):
            raise refusal(f"The years must be a whole number from 2 to {MOST_YEARS:,}, not {self.years}.")
        if not (0 <= self.seed < 2**64 and self.seed == int(self.seed)):
            raise refusal(f"The seed must be a whole number from 0 to 2^64 − 1, not {self.seed}.")
        if self.precision is not None and not 0 < self.precision < 1:
            raise refusal(f"The precision must lie between 0 and 1, such as 0.01 for 1 %, not {self.precision}.")


def each_block(
    summarise: Callable[[Simulator, Block, Tick], T],
    simulator: Simulator,
    years: int,
    seed: int,
    progress: Progress,
    workers: Workers,
) -> Iterator[T]:
    """The summary of each block of a run, in order."""
    parts, told = list(blocks(years, seed)), partial(progress, f"Simulating {years:,} years")
    return Job(partial(summarise, simulator), workers).map(parts, told, [block.used for block in parts])


def _summed(found: dict[str, Array], more: dict[str, Array]) -> dict[str, Array]:
    return {name: found.get(name, 0) + values for name, values in more.items()}


@dataclass(frozen=True, eq=False)
class History:
    """`yearly` is by quantity and year, and `each` by quantity and interruption, for those of the first years."""

    yearly: Array
    each: Array


class Run:
    """The tally of a simulation. Only the cost of each year is kept.

    The splits are gathered in the same pass `with_splits`, and else by a replay when first asked for.
    """

    by_point: Array
    by_failure: Array
    by_sector: Array
    by_slot: Array
    short: Array

    def __init__(
        self,
        simulator: Simulator,
        effort: Effort,
        progress: Progress = unwatched,
        workers: Workers | None = None,
        with_splits: bool = False,
    ) -> None:
        assert effort.years
        self.workers = workers or Workers()
        self.simulator, self.model, self.seed = simulator, simulator.model, int(effort.seed)
        self.precision, self.precise = effort.precision, False
        self._grouped = np.zeros(block_sums.GROUPS)
        total, squares = np.zeros((2, QUANTITIES))
        cross, years, costly, yearly = 0.0, 0, 0, np.empty(int(effort.years))
        summarise, splits = partial(block_sums.totals, with_splits=with_splits), dict[str, Array]()
        for part in each_block(summarise, simulator, len(yearly), self.seed, progress, self.workers):
            splits = _summed(splits, part.splits)
            total, squares, cross = total + part.total, squares + part.squares, cross + part.cost_times_energy
            self._grouped += part.grouped
            yearly[years : years + len(part.yearly)] = part.yearly
            years, costly = years + len(part.yearly), costly + int(np.count_nonzero(part.yearly))
            spread = squares[COST] - total[COST] ** 2 / years if simulator.clustered else squares[COST]
            self.precise = bool(np.sqrt(max(spread, 0)) < (effort.precision or 0) * total[COST])
            if self.precise and costly >= _LEAST_COSTLY_YEARS:
                break
        self.years, self.yearly = years, yearly if years == len(yearly) else yearly[:years].copy()
        self.total, self._squares = total / years, self._centred(total, squares) / years**2
        if simulator.clustered:
            cross -= total[COST] * total[ENERGY] / years
        self._cross = cross / years**2
        if with_splits:
            self._keep(splits)

    def _centred(self, total: Array, squares: Array) -> Array:
        """The variance of a sum: over a fixed number of years, or over a Poisson number of failures."""
        return np.maximum(squares - total**2 / self.years, 0) if self.simulator.clustered else squares

    def replay(self, progress: Progress = unwatched) -> None:
        """Compute the splits now, so that the work can be watched."""
        if "variance" in vars(self):
            return
        parts = each_block(
            partial(block_sums.totals, with_splits=True), self.simulator, self.years, self.seed, progress, self.workers
        )
        self._keep(reduce(_summed, (part.splits for part in parts)))

    def _keep(self, found: dict[str, Array]) -> None:
        per = dict.fromkeys(found, self.years) | {"by_failure": self.years * self.model.exposure.outages.failure_rate}
        vars(self).update({name: ratio(values[0], per[name]) for name, values in found.items()})
        self.variance = SimpleNamespace(
            **{name: ratio(self._centred(*values), per[name] ** 2) for name, values in found.items()}
        )

    def __getattr__(self, name: str) -> Any:
        if name not in (*SPLITS[1:], "variance"):
            raise AttributeError(name)
        self.replay()
        return getattr(self, name)

    def counted_repeats(self) -> tuple[Array, Array]:
        """Of a clustered run: (the customers interrupted at least so often in a year, their variance), by `TIMES`."""
        self.replay()
        return vars(self)["repeats"], self.variance.repeats

    @cached_property
    def standard_error(self) -> dict[str, float | None]:
        iear = ratio(self.total[COST], self.total[ENERGY], np.nan)
        residual = self._squares[COST] - 2 * iear * self._cross + iear**2 * self._squares[ENERGY]
        errors = (
            *per_customer(self.model, np.sqrt(self._squares)),
            ratio(np.sqrt(abs(residual)), self.total[ENERGY], np.nan),
        )
        return dict(zip((*INDICES, "iear"), map(defined, errors), strict=True))

    def saving_error(self, other: "Run") -> float:
        """The standard error of the difference in mean cost from another run of the same years and seed.

        The years alone would not give it, since the means also hold the extra failures of rare causes.
        """
        groups = min(self.years, block_sums.GROUPS)
        saving = (self._grouped - other._grouped)[:groups]
        sizes = self.years // groups + (np.arange(groups) < self.years % groups)
        return float((saving - sizes * saving.sum() / self.years).std(ddof=1) * np.sqrt(groups) / self.years)

    def history(self, point: int | None = None, progress: Progress = unwatched) -> History:
        """What happened to the system, where COUNT and HOURS are SAIFI and SAIDI, or to one point."""
        customers = self.model.demand.customers
        simulator, weights = self.simulator, ratio(customers, customers.sum())
        if point is not None:
            simulator, weights = simulator.at_point(point), np.ones(len(customers))
        rate = self.model.exposure.outages.failure_rate @ self.model.rate_factor[self.model.exposure.failure_target]
        most = max(int(_MOST_INTERRUPTIONS / max(float(rate), 1e-3)), 1 if point is None else 1000)
        summarise = partial(block_sums.history, weights=weights, most=most)
        yearly, each = zip(
            *each_block(summarise, simulator, self.years, self.seed, progress, self.workers), strict=True
        )
        return History(np.hstack(yearly), np.hstack(each))


def simulated(run: Run, method: str, warnings: tuple[str, ...]) -> Result:
    """A run as a result, with some warnings and those that the run itself gives rise to."""
    details = {"years": run.years, "seed": run.seed, "standard_error": run.standard_error}
    if not run.yearly.any() and (run.total[COUNT] or run.model.exposure.outages.failure_rate.any()):
        warnings = (*warnings, f"None of the {run.years:,} simulated years had a cost, so their spread is unknown.")
    if run.precision and not run.precise and run.total[COST]:
        reached = (run.standard_error["eic"] or 0) / run.total[COST]
        missed = f"The precision {run.precision:g} was not reached: {run.years:,} years gave {reached:.2g}."
        warnings = (*warnings, f"{missed} Allow more years, or ask for less precision.")
    return Result(
        method,
        run.model,
        run,
        warnings,
        lambda: details | {"annual_cost": annual_cost(run.yearly)},
        _counted=run.counted_repeats if run.simulator.clustered else None,
    )


def run_of(result: Result) -> Run:
    """The run behind a simulated result."""
    assert isinstance(result._tally, Run)
    return result._tally
