"""Tables for reading have headers in words with their units, and numbers at full precision."""

from collections.abc import Callable, Mapping

import pandas as pd

from engine.views.common.formats import money_name
from engine.views.common.labels import kind_names
from engine.views.common.terms import INDEX_TERMS

_KIND_HEADERS = ("Sector", "Cause", "Type", "Component type", "Profile")


def labelled(frame: pd.DataFrame) -> pd.DataFrame:
    """With sectors, causes, types and profiles by their names for reading. Downloads keep the ids."""
    shown = frame.copy()
    for place, header in enumerate(frame.columns):
        if header in _KIND_HEADERS:
            values = frame.iloc[:, place].tolist()
            names = kind_names(each for each in values if isinstance(each, str))
            shown.isetitem(place, pd.Series([names.get(each, each) for each in values], frame.index, object).array)
        elif header == "Failure and duration profile":
            pairs = [str(each).split(", ") for each in frame[header]]
            names = kind_names(name for pair in pairs for name in pair)
            shown[header] = ["; ".join(names[name] for name in pair) for pair in pairs]
    return shown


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


def matching(frame: pd.DataFrame, wanted: str) -> pd.DataFrame:
    """The rows whose first cell holds some text, in its id or in its name for reading."""
    first = frame.iloc[:, :1]
    ids, names = (each.iloc[:, 0].astype(str) for each in (first, labelled(first)))
    return frame[(ids + "\n" + names).str.contains(wanted, case=False, regex=False)]
