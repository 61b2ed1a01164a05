"""The recorded indices beside the model's: for the whole period, by year and by feeder."""

from typing import Any

import numpy as np
import pandas as pd

from engine.appraisal.history.comparison import Figure, Figures, Match
from engine.views.common.formats import UNDEFINED, digits
from engine.views.common.terms import Term
from engine.views.history.terms import ALL_DAYS, NAMES, SIDES, keys_of, unit_of


def _range(figure: Figure) -> str:
    return UNDEFINED if np.isnan(figure.low) else f"{digits(figure.low)} to {digits(figure.high)}"


def key_figures(match: Match) -> dict[Term, tuple[str, str]]:
    found = {}
    for key, meaning in (("saifi", "Long unplanned interruptions"), ("saidi_h", "Hours in those")):
        figure = match.whole[key]
        found[Term(f"Recorded {NAMES[key]}", f"{meaning}, for the average customer.")] = (
            digits(figure.recorded),
            unit_of(key),
        )
        model = Term(
            f"Model's {NAMES[key]}", "Its mean, and the range that chance gives a period as long as the log's."
        )
        found[model] = digits(figure.mean), f"(range {_range(figure)})"
    return found


def whole_table(match: Match) -> pd.DataFrame:
    rows = [
        (f"{NAMES[key]}, {unit_of(key)}", each.recorded, each.mean, _range(each), SIDES[each.side])
        for key, each in match.whole.items()
    ]
    return pd.DataFrame(rows, columns=["Index", "Recorded", "Model's mean", "Model's range", "Log against range"])


def _columns(figures: Figures, normal: bool) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, plain in zip(keys_of(normal), ALL_DAYS, strict=True):
        figure, name, unit = figures[key], NAMES[plain], ", h" if key.endswith("_h") else ""
        found |= {f"{name}{unit}": figure.recorded, f"Model's {name}{unit}": figure.mean}
        if plain in ALL_DAYS[:2]:
            mark = f" (log {figure.side})" if figure.side in ("below", "above") else ""
            found[f"{name} range{unit}"] = _range(figure) + mark
    return found


def year_names(match: Match) -> list[str]:
    return [f"{span.year} ({span.days} days)" if span.length < 1 else str(span.year) for span in match.log.spans]


def years_table(match: Match, normal: bool) -> pd.DataFrame:
    rows = zip(year_names(match), match.by_span, strict=True)
    return pd.DataFrame({"Year": name} | _columns(figures, normal) for name, figures in rows)


def feeders_table(match: Match, normal: bool) -> pd.DataFrame:
    """For a year, the feeder with most recorded hours per customer first."""
    order = np.argsort([-figures[keys_of(normal)[1]].recorded for figures in match.by_feeder], kind="stable")
    return pd.DataFrame(
        {"Feeder": match.feeders.names[at], "Customers": round(match.feeder_customers[at])}
        | _columns(match.by_feeder[at], normal)
        for at in order
    )


def major_days_table(match: Match) -> pd.DataFrame:
    rows = []
    for name, span, threshold in zip(year_names(match), match.log.spans, match.thresholds, strict=True):
        days = [f"{day} ({digits(hours)} h)" for day, hours in match.major_days.items() if day[:4] == str(span.year)]
        source = {"preceding": "Preceding years", "borrowed": "First five years", "none": "Too few days"}
        limit = threshold.saidi_h if np.isfinite(threshold.saidi_h) else np.nan
        rows.append((name, limit, source[threshold.basis], ", ".join(days) or "None"))
    return pd.DataFrame(rows, columns=["Year", "Threshold of a day's SAIDI, h", "Threshold from", "Major event days"])
