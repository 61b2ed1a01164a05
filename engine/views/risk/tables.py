"""Simulated means and rankings."""

import pandas as pd

from engine.appraisal.cost_benefit import Comparison
from engine.methods.inputs.model import Model
from engine.methods.result import Result
from engine.methods.simulation.distributions import Distribution
from engine.methods.simulation.exact import cost_with_durations
from engine.views.common.formats import money_name
from engine.views.common.tables import index_headers
from engine.views.common.terms import INDEX_TERMS

DURATION_KINDS = ("fixed", "exponential", "lognormal", "gamma", "weibull")


def duration_distributions_table(model: Model, spread: float) -> pd.DataFrame:
    """The exact cost under each distribution of the duration, all with the same mean."""
    costs = pd.Series([cost_with_durations(model, Distribution(kind, spread)) for kind in DURATION_KINDS])
    spreads = {"fixed": 0.0, "exponential": 1.0}
    return pd.DataFrame(
        {
            "Distribution of the duration": [kind.capitalize() for kind in DURATION_KINDS],
            "Spread, % of the mean": [100 * spreads.get(kind, spread) for kind in DURATION_KINDS],
            f"Exact cost, {money_name(model.currency)}/year": costs,
            "Against fixed, %": (100 * (costs / costs[0] - 1)).round(9),
        }
    )


def means_table(result: Result) -> pd.DataFrame:
    headers, errors = index_headers(result.currency), result.details["standard_error"]
    keys = [key for key in INDEX_TERMS if key in errors]
    values = {"Mean": [result.system[key] for key in keys], "Standard error": [errors[key] for key in keys]}
    return (
        pd.DataFrame(values, dtype=float)
        .set_index(pd.Index([headers[key] for key in keys], name="Index"))
        .reset_index()
    )


def rankings_table(comparison: Comparison) -> pd.DataFrame:
    yearly = f"{money_name(comparison.currency)}/year"
    frame = pd.DataFrame(vars(each) for each in comparison.alternatives)
    columns = {
        "Alternative": frame["name"],
        "Risk-neutral rank": frame["npv"].rank(ascending=False, method="min").astype(int),
        "Risk-averse rank": frame["risk_averse_benefit"].rank(ascending=False, method="min").astype(int),
        "Pays in, % of years": 100 * frame["chance_pays"].astype(float),
        f"Net benefit, {yearly}": frame["net_benefit"],
        f"Its standard error, {yearly}": frame["net_benefit_error"],
        f"Net benefit in the worst 5 %, {yearly}": frame["risk_averse_benefit"],
        f"CVaR of interruption cost, {yearly}": frame["cvar95"],
    }
    return pd.DataFrame(columns)
