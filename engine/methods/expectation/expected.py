"""The methods that compute an expected value directly (Kjølle 1996, chapters 5 and 6)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.arrays import Array
from engine.case.problems import quoted
from engine.methods.expectation.shortage import ShortageLoss
from engine.methods.expectation.shortage_surface import shortage_surface
from engine.methods.expectation.whole import WholeLoss
from engine.methods.inputs.model import Model
from engine.methods.result import Result
from engine.methods.tally import COST, ENERGY, QUANTITIES, TallySum

_EXTENSION_MATTERS = 0.02  # of the total cost


class SupplyLoss(TallySum):
    """The tally of one model of supply. What it keeps by number of overlapping outages can be scaled to other rates.

    It keeps the work behind its totals only if asked to `keep_work`, or once a split is asked for. `like` has the same
    totals, from a tally whose work can be used again.
    """

    def __init__(
        self, model: Model, factors: bool = False, keep_work: bool = False, like: "Rescaled | None" = None
    ) -> None:
        self._like = like
        self.model, self.factors, self.keep_work, self.weight = model, factors, keep_work, 1.0
        self._surfaces: dict[tuple[int, bytes, bytes], Array] = {}

    @cached_property
    def _shortages(self) -> list[ShortageLoss]:
        if self._like and self._like.tally.model.exposure is self.model.exposure:
            return [ShortageLoss(self.model, each, self._like.cost) for each in self._like.tally._shortages]
        return [ShortageLoss(self.model)] if len(self.model.exposure.shortages.point) else []

    @property
    def size(self) -> int:
        """Roughly the bytes that it keeps."""
        return 3_000_000 + 10 * len(self.model.exposure.hit_kind) if self.keep_work else 300_000

    def _new_parts(self) -> list[WholeLoss | ShortageLoss]:
        model, exposure = replace(self.model), self.model.exposure  # a copy, so that its tables by slot go with them
        runs = ((exposure.whole, self.factors), (exposure.shared, False))
        wholes = [WholeLoss(model, own, factors) for own, factors in runs if len(own.hit)]
        return [*wholes, *self._shortages] or [WholeLoss(model, exposure.whole)]

    @cached_property
    def parts(self) -> list[WholeLoss | ShortageLoss]:  # type: ignore[override]
        return self._new_parts()

    def _losses(self) -> list[WholeLoss | ShortageLoss]:
        return self.parts if self.keep_work or "parts" in vars(self) else self._new_parts()

    @cached_property
    def totals(self) -> Array:
        """By number of overlapping outages: the quantities, and then each sector's cost from past its survey."""
        return np.sum([np.vstack([loss.by_overlap, loss.beyond_survey]) for loss in self._losses()], axis=0).T

    def surface(self, quantity: int, durations: Array, loads: Array) -> Array:
        """ENERGY or COST by number of overlapping outages, multiplier on all durations, and one on all loads."""
        levels, level = np.unique(loads, return_inverse=True)
        key = quantity, durations.tobytes(), levels.tobytes()
        if (found := self._surfaces.get(key)) is None:
            found = np.sum([loss.surface(quantity, durations, levels) for loss in self._losses()], axis=0)
            if len(self._surfaces) < 8:  # enough for the growth of each scenario, and no more for a search
                self._surfaces[key] = found
        return found[:, :, level]

    def by_failure_at(self, quantity: int, loads: Array) -> Array:
        """ENERGY or COST for each unit of the rate, by failure and multiplier on all loads, but for `shortages_at`."""
        levels, level = np.unique(loads, return_inverse=True)
        found = np.zeros((len(self.model.exposure.failure_target), len(levels)))
        for loss in self._losses():
            if isinstance(loss, WholeLoss):
                found += loss.by_failure_at(quantity, levels)
        return found[:, level]

    def shortages_at(self, quantity: int, loads: Array, rates: Array) -> Array:
        """That of the shortages by number of overlapping outages and load, at `rates` by failure and load."""
        found, order = np.zeros((self.model.overlaps, len(loads))), np.argsort(loads, kind="stable")
        if self._shortages:
            found[:, order] = shortage_surface(self.model, quantity, np.ones(1), loads[order], rates[:, order])[:, 0]
        return found


@dataclass(frozen=True, eq=False)
class Rescaled:
    """The totals of a tally, with further multipliers on all failure rates and all costs. They need no new sum.

    `pieces` are tallies that add up to it, each with its sign, where those are quicker to sum. The first is the
    existing system of whichever case first asked for it.
    """

    tally: SupplyLoss
    failure_rate: float = 1.0
    cost: float = 1.0
    pieces: Sequence[tuple[float, SupplyLoss]] = ()

    def _scaled(self, piece: SupplyLoss, by_overlap: Array) -> Array:
        """The sum of some values whose first axis is the number of overlapping outages."""
        return np.tensordot(self.failure_rate ** np.arange(piece.model.overlaps), by_overlap, 1)

    def _summed(self, by_overlap: Callable[[SupplyLoss], Array]) -> Array:
        found = [sign * self._scaled(piece, by_overlap(piece)) for sign, piece in self.pieces or [(1.0, self.tally)]]
        return np.maximum(np.sum(found, axis=0), 0)

    @property
    def total(self) -> Array:
        factors = np.where(np.arange(QUANTITIES) == COST, self.cost, 1)
        return self._summed(lambda piece: piece.totals[:, :QUANTITIES]) * factors

    @property
    def beyond_survey(self) -> Array:
        return self._summed(lambda piece: piece.totals[:, QUANTITIES:]) * self.cost

    def surface(self, quantity: int, durations: Array, loads: Array) -> Array:
        found = self._summed(lambda piece: piece.surface(quantity, durations, loads))
        return found * self.cost if quantity == COST else found

    def starts_from(self, other: "Rescaled") -> bool:
        return bool(self.pieces) and self.pieces[0][1] is other.tally

    def saving(self, quantity: int, durations: Array, loads: Array) -> Array:
        """The `surface` of the system that it `starts_from`, less its own. It needs neither of the two."""
        found = np.zeros((len(durations), len(loads)))
        for sign, piece in self.pieces[1:]:
            found -= sign * self._scaled(piece, piece.surface(quantity, durations, loads))
        return found * self.cost if quantity == COST else found


class Expectation(TallySum):
    """The time-correlated sum over events and slots; with `factors`, whole losses use correction factors.

    `supplies` has the totals for each part of the model, where they are known already.
    """

    def __init__(self, model: Model, factors: bool = False, supplies: Sequence[Rescaled] = ()) -> None:
        self.model, self.factors, self.weight = model, factors, 1.0
        self.supplies = supplies or [Rescaled(SupplyLoss(part, factors)) for part in model.parts]

    @cached_property
    def parts(self) -> list[SupplyLoss]:  # type: ignore[override]
        return [
            known.tally if known.failure_rate == known.cost == 1 else SupplyLoss(part, self.factors, like=known)
            for known, part in zip(self.supplies, self.model.parts, strict=True)
        ]

    @cached_property
    def total(self) -> Array:  # type: ignore[override]
        return np.sum([each.total for each in self.supplies], axis=0)

    @cached_property
    def by_failure(self) -> Array:  # type: ignore[override]
        return np.hstack([part.by_failure for part in self.parts])

    @property
    def supply_warnings(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(text for part in self.model.exposure.parts for text in part.outages.warnings))

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        beyond = np.sum([each.beyond_survey for each in self.supplies], axis=0)
        return self.supply_warnings + tuple(
            f"{cost / self.total[COST]:.0%} of the cost comes from continuing the damage function of "
            f"{quoted(sector.name)} past its last point, {sector.damage.knots[-1]:g} h. "
            "Add a point for a longer interruption if you have one."
            for sector, cost in zip(self.model.sectors, beyond, strict=True)
            if cost > _EXTENSION_MATTERS * self.total[COST] > 0
        )

    def surface_of(self, quantity: int, durations: Array, loads: Array) -> Array:
        """ENERGY in kWh or COST in money, a year, by multiplier on all durations and multiplier on all loads.

        Rates and shares stay as they are, as they do for a drawn duration or load. A scenario's multipliers act in that
        way only on failures of one outage.
        """
        return np.sum([each.surface(quantity, durations, loads) for each in self.supplies], axis=0)

    def surface(self, durations: Array, loads: Array) -> tuple[Array, Array]:
        """(EENS, EIC), as `surface_of` gives them."""
        return self.surface_of(ENERGY, durations, loads), self.surface_of(COST, durations, loads)


def as_seen_by(model: Model, method: str) -> tuple[Model, bool]:
    """(the model that an expectation method sums, whether with correction factors). Any other is time-correlated."""
    if method.startswith("traditional"):
        return model.traditional(at_reference=method == "traditional-reference"), False
    return model, method == "correction-factors"


def expectation_of(model: Model, method: str) -> Expectation:
    """A model's tally by one of `EXPECTATIONS`, outside any cache."""
    return Expectation(*as_seen_by(model, method))


def expected(tally: Expectation, method: str) -> Result:
    return Result(method, tally.model, tally, tally.warnings)
