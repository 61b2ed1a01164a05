"""The load that a study finds shed or cut off: in each state of a mesh, and in the whole network."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import Array, distinct, sums
from engine.outages.network.flow.spells import shortage_rates
from engine.outages.network.flow.study import Shortage, Study


@dataclass(frozen=True, eq=False)
class Losses:
    """Those of one `Shortage`. The states and levels of the load that lose the same share a *pattern*."""

    study: Study
    shortage: Shortage
    pattern: Array  # by state and level
    kw: Array  # by pattern and moment

    @classmethod
    def of(cls, study: Study, shortage: Shortage, cut_off: bool = True) -> "Losses":
        """With `cut_off`, the load that a state leaves without any supply counts too."""
        load_kw, outcome = study.cells.load_kw[shortage.cells], shortage.outcome
        kw = np.array([(lost * load_kw).sum(axis=0) for lost in shortage.lost])
        if not (cut_off and shortage.mesh):
            return cls(study, shortage, outcome, kw)
        effects = shortage.mesh.effects(study.margin_kw)
        dead_kw = np.array([~study.connected(shortage.cells, dead) @ load_kw for dead in effects.dead])
        effect = np.repeat(effects.of_state, outcome.shape[1])
        pattern, first = distinct(outcome.ravel(), effect)
        return cls(study, shortage, pattern.reshape(outcome.shape), kw[outcome.ravel()[first]] + dead_kw[effect[first]])

    def _by_state(self, values: Array) -> Array:
        return (values @ self.study.loads.time)[self.pattern] @ self.shortage.forecast[1]

    @cached_property
    def short(self) -> Array:
        """By state, the share of the time in which load is lost."""
        return self._by_state(self.kw > 0)

    @cached_property
    def mean_kw(self) -> Array:
        """By state, over all the time."""
        return self._by_state(self.kw)

    @property
    def chance(self) -> Array:
        """By moment, that load is lost."""
        likelihood = np.outer(self.shortage.chances.probability, self.shortage.forecast[1])
        return sums(self.pattern.ravel(), likelihood.ravel(), len(self.kw)) @ (self.kw > 0)

    @property
    def begun(self) -> float:
        """The shortages a year."""
        rates = shortage_rates(self.shortage, self.study.loads, self.kw > 0, self.pattern[:, :, None])[:, 0]
        return float(self.shortage.chances.probability * self.short @ rates)


class NetworkLosses:
    """The meshes are independent of each other."""

    def __init__(self, study: Study, cut_off: bool = True) -> None:
        self.study, self.parts = study, [Losses.of(study, each, cut_off) for each in study.shortages]
        self.chance = np.zeros(len(study.loads.time))  # by moment, that any load is lost
        for part in self.parts:
            self.chance += (1 - self.chance) * part.chance
        self.short = float(self.chance @ study.loads.time)  # the share of the time
        self.mean_kw = float(sum(part.shortage.chances.probability @ part.mean_kw for part in self.parts))
