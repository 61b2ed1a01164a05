"""Tables for reading have headers in words with their units, and numbers at full precision."""

from collections.abc import Callable, Mapping

import pandas as pd

from engine.views.common.formats import money_name
from engine.views.common.terms import INDEX_TERMS


def index_units(currency: str) -> dict[str, str]:
    money = money_name(currency)
    units = {"eic": f"{money}/year", "eens_kwh": "kWh/year", "epns_kw": "kW/year", "iear": f"{money}/kWh"}
    units |= dict.fromkeys(("saidi_h", "outage_h"), "h/year")
    return {key: units.get(key, "per year") for key in INDEX_TERMS}


def index_headers(currency: str) -> dict[str, str]:
    return {key: f"{INDEX_TERMS[key].name}, {unit}" for key, unit in index_units(currency).items()}


def with_index_headers(frame: pd.DataFrame, first: str, currency: str) -> pd.DataFrame:
    order = [frame.columns[0], *(key for key in INDEX_TERMS if key in frame)]
    headers = index_headers(currency)
    errors = {f"{key}_error": f"Standard error: {headers[key]}" for key in order if f"{key}_error" in frame}
    return frame[[*order, *errors]].rename(columns={frame.columns[0]: first} | headers | errors)


def stacked(alternatives: Mapping[str, str], table: Callable[[str], pd.DataFrame]) -> pd.DataFrame:
    """The tables of some alternatives, given as names by id, one under another."""
    frames = {name: table(key) for key, name in alternatives.items()}
    return pd.concat(frames, names=["Alternative"]).reset_index(level=0).reset_index(drop=True)
