"""Some of the engine's hits, priced apart from the rest by the same method."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.arrays import Array
from engine.methods.expectation.difference import exposure_to
from engine.methods.expectation.expected import Expectation, expectation_of
from engine.methods.inputs.model import Model
from engine.methods.solver import Solver
from engine.outages.outages import Causes, Hits, Members, taken


@dataclass(frozen=True, eq=False)
class Excerpt:
    """Hits that are each a failure of their own. Its arrays are by hit, and in the scenario."""

    tally: Expectation

    @classmethod
    def of(
        cls, solver: Solver, method: str, alternative: str, part: Model, hits: Hits, order: Array, rate: Array
    ) -> "Excerpt":
        """`hits` are of one part of the system's model, on the points `order`. Their failures come `rate` a year."""
        outages, each = part.exposure.outages, np.arange(len(rate))
        own = replace(
            outages,
            order=order,
            causes=Causes(each, each, rate),
            failures=taken(outages.failures, hits.failure),
            hits=replace(hits, failure=each),
            members=Members(),
        )
        model = Model.of(solver.built(alternative), solver.scenario, exposure_to(part, own), solver.cache)
        return cls(expectation_of(model, method))

    @property
    def model(self) -> Model:
        return self.tally.model

    @property
    def hours(self) -> Array:
        """The mean wait."""
        return self.model.kind_duration_h[self.model.exposure.hit_kind]

    @cached_property
    def rate(self) -> Array:
        """How often each happens in a year, given its luck and the times at which the load allows it."""
        model, exposure = self.model, self.model.exposure
        hits, q = exposure.outages.hits, model.failure_shares
        overloads = model.overloads(np.ones(1), (hits.over >= 0) | (hits.within >= 0))
        plus, minus = overloads.between(hits.over, hits.within)
        overloaded, profile = (overloads.fits == 0) @ q.T, exposure.failure_profile
        shapes, shape = np.unique(hits.shape, return_inverse=True)
        shaped = np.ones((len(shapes), len(q)))
        shaped[shapes >= 0] = (exposure.outages.shares[shapes[shapes >= 0]] > 0) @ q.T
        chance = np.maximum(overloaded[plus, profile] - overloaded[minus, profile], 0) * shaped[shape, profile]
        return exposure.hit_rate * model.kind_rate[exposure.hit_kind] * chance


def average_kw(model: Model) -> Array:
    """By row of the customer mixes, the year's mean load."""
    return model.load_kw * model.load_shapes.mean(axis=1)[model.demand.sector]
