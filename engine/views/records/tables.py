"""What is fitted to a fault log, to meters or to an asset register, as tables."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from engine.case.case import Case
from engine.records.apply import extent, row_named
from engine.records.faults.fit import FaultFit
from engine.records.lives.fit import LifeFit
from engine.records.meters.assignment import Assignment
from engine.records.meters.fit import MeterFits
from engine.views.records.life_sentences import span


def rates_table(case: Case, fits: Mapping[str, FaultFit]) -> pd.DataFrame:
    sizes = [extent(case, name) if (name := row_named(case, "component_types", kind)) else (0.0, "") for kind in fits]
    km = np.array([size if size and unit == "km" else np.nan for size, unit in sizes])
    rate = np.array([fit.rate for fit in fits.values()])
    return pd.DataFrame(
        {
            "Type": list(fits),
            "Faults": [fit.count for fit in fits.values()],
            "Faults a year": rate,
            "Mean duration, h": np.array([fit.mean_h for fit in fits.values()], float),
            "Length in the case, km": km,
            "Faults a year per km of that": rate / km,
        }
    )


def pattern_tests_table(fit: FaultFit) -> pd.DataFrame:
    return pd.DataFrame(
        {"Pattern": f"{name} by {axis}", "p-value": each.p, "Real": "yes" if each.real else "not shown"}
        for name, axes in (("Failures", fit.failures), ("Duration", fit.durations))
        for axis, each in axes.items()
    )


def distributions_table(fit: FaultFit) -> pd.DataFrame:
    return pd.DataFrame(
        {"Distribution": each.name.capitalize(), "AIC above the best": each.aic - fit.distributions[0].aic}
        | {"Spread": each.spread}
        for each in fit.distributions
    )


def meters_table(fits: MeterFits, assignment: Assignment) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Meter": fits.names,
            "Delivery point": assignment.point,
            "Sector": assignment.sector,
            "Peak, kW": np.where(fits.usable, fits.peak_kw, np.nan),
            "Average, kW": np.where(fits.usable, fits.average_kw, np.nan),
            "Hours read, %": 100 * fits.coverage,
        }
    )


def laws_table(fit: LifeFit) -> pd.DataFrame:
    best = min(each.aic for each in fit.laws.values())
    return pd.DataFrame(
        {
            "Law": law.capitalize(),
            "Mean life, years": each.mean_life,
            "Scale, years": each.scale,
            "Scale's 95 % range": span(each.ranges[0]),
            "Shape": np.nan if each.shape is None else each.shape,
            "Shape's 95 % range": span(each.ranges[1]),
            "AIC above the best": each.aic - best,
        }
        for law, each in fit.laws.items()
    )
