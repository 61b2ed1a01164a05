"""The fuzzy method: the time-correlated model over α-cuts of uncertain inputs (after Kjølle 1996, 6.4)."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from engine.arrays import Array, ratio
from engine.case.case import Case
from engine.case.scenario import Scenario
from engine.case.schema import VARIABLES
from engine.methods.expectation.expected import Expectation
from engine.methods.inputs.model import Model
from engine.methods.result import INDICES, Result, defined, per_customer
from engine.methods.tally import COST, ENERGY, Tally, TallySum
from engine.methods.warnings import added

Solve = Callable[..., Expectation]

ALPHAS = np.linspace(0, 1, 11)
MODEL_INPUTS = ("failure_rate", "duration", "load", "cost")
_FAR = 1.5
_SEARCHED = ("eens_kwh", "eic", "iear")  # the indices that have a membership function


@dataclass(frozen=True, eq=False)
class FuzzyNumber:
    """The ends of the α-cut at each of `ALPHAS`."""

    low: Array
    high: Array

    @classmethod
    def trapezoid(cls, corners: Sequence[float]) -> "FuzzyNumber":
        a1, a2, a3, a4 = corners
        return cls(np.linspace(a1, a2, len(ALPHAS)), np.linspace(a4, a3, len(ALPHAS)))

    @property
    def corners(self) -> list[float]:
        return [float(self.low[0]), float(self.low[-1]), float(self.high[-1]), float(self.high[0])]

    @property
    def crisp(self) -> float:
        return float(self.low[-1] + self.high[-1]) / 2

    def __mul__(self, other: "FuzzyNumber | float") -> "FuzzyNumber":
        factors = (other.low, other.high) if isinstance(other, FuzzyNumber) else (other,)
        products = [end * factor for end in (self.low, self.high) for factor in factors]
        return FuzzyNumber(np.min(products, axis=0), np.max(products, axis=0))

    def __sub__(self, other: "FuzzyNumber | float") -> "FuzzyNumber":
        """The difference of two independent numbers."""
        low, high = (other.low, other.high) if isinstance(other, FuzzyNumber) else (other, other)
        return FuzzyNumber(self.low - high, self.high - low)

    @property
    def certainty(self) -> float:
        """The share of the area under the membership function that lies above zero."""
        fine = np.linspace(0, 1, 2001)
        low, high = np.interp(fine, ALPHAS, self.low), np.interp(fine, ALPHAS, self.high)
        area = np.trapezoid(high - low)
        if area <= 0:
            return float(self.crisp > 0)
        return float(np.trapezoid(np.maximum(high, 0) - np.maximum(low, 0)) / area)


def fuzzy_inputs(case: Case, scenario: Scenario) -> dict[str, FuzzyNumber]:
    return {variable: FuzzyNumber.trapezoid(scenario.corners(case, variable)) for variable in VARIABLES}


def _kinks(model: Model) -> Array:
    """Multipliers at which a duration meets a knot of a damage function, if they are few enough to matter."""
    knots = np.unique(np.concatenate([sector.damage.knots for sector in model.sectors]))
    hours = np.unique(model.kind_duration_h)
    if len(knots) * len(hours) > 400 or (model.duration_shapes != 1).any(axis=1).all():
        return np.zeros(0)
    at = ratio(knots[:, None], hours).ravel()
    return np.concatenate([at, at * (1 - 1e-9)])


def _load_kinks(model: Model) -> Array:
    """Multipliers at which a flat load meets the supply left or fills a gauge; a varying load smooths these away."""
    parts, demand = model.exposure.parts, model.demand
    if np.ptp(model.load_shapes, axis=1).all():
        return np.zeros(0)
    point = np.concatenate([part.shortages.point for part in parts])
    supply_kw = np.concatenate([part.shortages.supply_kw for part in parts])
    load = np.bincount(demand.point, model.load_kw * model.load_shapes.max(axis=1)[demand.sector])
    found = [ratio(supply_kw, load[point]) if len(point) <= 20 else np.zeros(0)]
    if meter := model.meter:  # the cost jumps where a gauge is full
        used = np.unique(
            [each for part in parts for cells in (part.whole, part.shortages) for each in (*cells.over, *cells.within)]
        )
        if len(used := used[used >= 0].astype(int)):
            full = ratio(1, meter.readings(used).max(axis=1) * model.load_level)
            found += [full, full * (1 + 1e-8)]
    return np.concatenate(found)


def _grid(number: FuzzyNumber, inner: int, more: list[Array]) -> Array:
    values = np.concatenate([number.low, number.high, np.linspace(number.low[-1], number.high[-1], inner), *more])
    return np.unique(values[(values >= number.low[0]) & (values <= number.high[0])])


class Search:
    """A grid over the multipliers on duration and load, the two inputs in which cost is not linear.

    It holds the ends of every α-cut and points inside, where a difference or a ratio may have its extremes.
    """

    def __init__(self, inputs: Mapping[str, FuzzyNumber], models: Sequence[Model]) -> None:
        self.inputs = inputs
        self.durations = _grid(inputs["duration"], 21, [_kinks(model) for model in models])
        self.loads = _grid(inputs["load"], 7, [_load_kinks(model) for model in models])

    def range_of(self, surface: Array) -> FuzzyNumber:
        """The least and the greatest value inside each α-cut, leaving out undefined values.

        `surface` is by `durations` and `loads`.
        """
        duration, load = self.inputs["duration"], self.inputs["load"]
        ends = []
        for level in range(len(ALPHAS)):
            rows = (self.durations >= duration.low[level]) & (self.durations <= duration.high[level])
            cut = surface[rows][:, (self.loads >= load.low[level]) & (self.loads <= load.high[level])]
            cut = cut[~np.isnan(cut)]
            ends.append((cut.min(), cut.max()) if cut.size else (np.nan, np.nan))
        return FuzzyNumber(*np.array(ends).T)

    def cost_range(self, surface: Array) -> FuzzyNumber:
        """The range of a cost, or of a difference of costs, over all four inputs."""
        return self.range_of(surface) * (self.inputs["failure_rate"] * self.inputs["cost"])


class CornerSearch:
    """For a case in which each trial needs a solve of its own: the vertices of the two outer α-cuts.

    The range between them is taken to be straight, as in the thesis.
    """

    def __init__(self, inputs: Mapping[str, FuzzyNumber]) -> None:
        self.inputs, names = inputs, MODEL_INPUTS[:3]
        self.trials = [
            dict(zip(names, vertex, strict=True))
            for level in (-1, 0)
            for vertex in product(*((inputs[name].low[level], inputs[name].high[level]) for name in names))
        ]

    def totals(self, solve: Solve) -> Array:
        """By quantity and trial."""
        return np.array([solve(**trial).total for trial in self.trials]).T

    def cost_range(self, values: Array) -> FuzzyNumber:
        """The range of a value at the trials that is proportional to the customers' cost."""
        inner = values[: len(values) // 2]
        corners = (np.fmin.reduce(values), np.fmin.reduce(inner), np.fmax.reduce(inner), np.fmax.reduce(values))
        return FuzzyNumber.trapezoid(corners) * self.inputs["cost"]


class FuzzyTally(TallySum):
    """The crisp values, midway between the model at the two ends of the fully plausible range.

    `solve` gives the tally at some multipliers, for a model that cannot simply be scaled.
    """

    def __init__(self, central: Expectation, inputs: Mapping[str, FuzzyNumber], solve: Solve | None = None) -> None:
        self.central, self.model, self.inputs, self.solve = central, central.model, inputs, solve
        self.ends = [self._at(1), self._at(2)]
        super().__init__(self.ends, 0.5)

    def _at(self, corner: int) -> Expectation:
        multipliers = {name: self.inputs[name].corners[corner] for name in MODEL_INPUTS}
        return self.solve(**multipliers) if self.solve else Expectation(self.model.scaled(**multipliers))

    @cached_property
    def at_corners(self) -> list[Tally]:
        return [self._at(0), *self.parts, self._at(3)]

    @cached_property
    def by_failure(self) -> Array:  # type: ignore[override]
        """A solve of its own may find other failures, so the crisp totals are then shared as the central ones are."""
        if not self.solve:
            return self.__getattr__("by_failure")
        return self.central.by_failure * ratio(self.total, self.central.total)[:, None]

    @cached_property
    def _cost_rises(self) -> bool:
        """Whether no damage function ever falls, so that the cost is highest where every input is."""
        return all((each.damage.steps >= 0).all() and (each.damage.slopes >= 0).all() for each in self.model.sectors)

    def membership(self, index: str) -> FuzzyNumber:
        """The membership function of one of `_SEARCHED`, without the solves that only the others need."""
        if not self.solve:
            return self._on_grid[index]
        if index == "eens_kwh" or (index == "eic" and self._cost_rises):
            quantity = COST if index == "eic" else ENERGY
            a1, a2, a3, a4 = values = [tally.total[quantity] for tally in self.at_corners]
            if index == "eens_kwh" or a1 <= a2 <= a3 <= a4:
                return FuzzyNumber.trapezoid(values)
        corners = CornerSearch(self.inputs)
        totals = corners.totals(self.solve)
        return corners.cost_range(totals[COST] if index == "eic" else ratio(totals[COST], totals[ENERGY], np.nan))

    @cached_property
    def _on_grid(self) -> dict[str, FuzzyNumber]:
        search = Search(self.inputs, [self.model])
        energy, cost = self.central.surface(search.durations, search.loads)
        return {
            "eens_kwh": search.range_of(energy) * self.inputs["failure_rate"],
            "eic": search.cost_range(cost),
            "iear": search.range_of(ratio(cost, energy, np.nan)) * self.inputs["cost"],
        }

    @property
    def corners(self) -> dict[str, list[float | None]]:
        ends = per_customer(self.model, np.array([tally.total for tally in self.at_corners]).T)
        found = dict(zip(INDICES, ends, strict=True)) | {name: self.membership(name).corners for name in _SEARCHED}
        return {name: [defined(value) for value in values] for name, values in found.items()}


def fuzzy(central: Expectation, inputs: Mapping[str, FuzzyNumber], solve: Solve | None = None) -> Result:
    """The fuzzy result around a time-correlated tally."""
    tally = FuzzyTally(central, inputs, solve)
    warnings = added(central.warnings, (text for end in tally.ends for text in end.supply_warnings))
    return Result("fuzzy", central.model, tally, warnings, lambda: {"corners": tally.corners})


def memberships(result: Result) -> dict[str, FuzzyNumber]:
    """The membership functions behind a fuzzy result."""
    assert isinstance(result._tally, FuzzyTally)
    return {index: result._tally.membership(index) for index in _SEARCHED}


def far_from_central(result: Result) -> float | None:
    """A fuzzy result's crisp cost over the time-correlated one, if that is so far from 1 that only the range tells."""
    if not isinstance(result._tally, FuzzyTally):
        return None
    times = float(ratio(result.eic, result._tally.central.total[COST], np.inf if result.eic else 1.0))
    return None if 1 / _FAR <= times <= _FAR else times


def corners_of(result: Result, index: str) -> list[float | None]:
    """One index of `details["corners"]`, without the solves that only the others need."""
    assert isinstance(result._tally, FuzzyTally)
    if index in _SEARCHED:
        return [defined(value) for value in result._tally.membership(index).corners]
    return list(result.details["corners"][index])
