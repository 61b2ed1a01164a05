"""Why the methods differ: correction factors, correlations, and the steps from traditional to time-correlated."""

from itertools import combinations

import numpy as np
import pandas as pd

from engine.arrays import Array, ratio
from engine.case.demand.profiles import SHAPE
from engine.case.schema import AXES
from engine.methods.expectation.expected import Expectation
from engine.methods.inputs.model import Model
from engine.methods.tally import COST


def profile_pairs(model: Model) -> dict[str, tuple[Array, Array]]:
    """(q, k_r), each by slot, for each pair of failure and duration profile that occurs, by a label."""
    exposure, found = model.exposure, {}
    for kinds in exposure.kinds_by_profiles:
        failure = exposure.failure_profiles[exposure.kind_failure_profile[kinds[0]]]
        duration = exposure.duration_profiles[exposure.kind_duration_profile[kinds[0]]]
        found[f"{failure or 'flat'}, {duration or 'flat'}"] = model.shapes(kinds[0])
    return found


def correction_factors(model: Model) -> pd.DataFrame:
    """The factors of Eq. 6.2-6.11 for each sector and pair of profiles.

    The break-even factors are those at which the traditional method would be right.
    """
    rows = []
    for label, (q, k_r) in profile_pairs(model).items():
        for sector in model.sectors:
            computed = (q @ sector.load, (q * k_r) @ sector.load, (q * k_r) @ sector.priced)
            power, energy, cost = (
                own if given is None else given for own, given in zip(computed, sector.factors, strict=True)
            )
            rows.append(
                {
                    "sector": sector.name,
                    "profiles": label,
                    "k_duration": q @ k_r,
                    "k_power": power,
                    "k_energy": energy,
                    "k_short_cost": q @ sector.priced,
                    "k_cost": cost,
                    "b": float(ratio(cost, energy, np.nan)),
                    "break_even_load": sector.load.mean(),
                    "break_even_cost": sector.cost.mean() * (1.0 if sector.fixed_basis else sector.load.mean()),
                }
            )
    return pd.DataFrame(rows)


def on_axis(slots: Array, axis: str) -> Array:
    """A value by slot as its means by "month" (12), "weekday" (7) or "hour" (24)."""
    return slots.reshape(SHAPE).mean(tuple(place for place, name in enumerate(AXES) if name != axis))


def correlations(variables: dict[str, Array]) -> pd.DataFrame:
    """Pearson's correlation of each pair of variables, given by slot, on each axis; NaN where one is flat."""

    def pearson(one: Array, other: Array) -> float:
        flat = any(np.ptp(each) <= 1e-9 * np.abs(each).max() for each in (one, other))
        return np.nan if flat else float(np.corrcoef(one, other)[0, 1])

    return pd.DataFrame(
        {"pair": f"{one} and {other}".capitalize()}
        | {axis: pearson(on_axis(variables[one], axis), on_axis(variables[other], axis)) for axis in AXES}
        for one, other in combinations(variables, 2)
    )


def bridge(model: Model) -> dict[str, float]:
    """The cost as time variation is let in step by step, from the traditional method to the time-correlated."""
    steps = {
        "traditional": model.traditional(),
        "failures": model.with_constant_durations().with_constant_cost(),
        "cost": model.with_constant_durations(),
        "duration": model,
    }
    return {name: float(Expectation(step).total[COST]) for name, step in steps.items()}
