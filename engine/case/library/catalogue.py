"""Browsing the library's sectors, and adding one to a case."""

import math

import pandas as pd

from engine.case import library
from engine.case.case import Case
from engine.case.demand.damage import Damage, read_damage
from engine.case.library.surveys import label, survey_of
from engine.case.problems import hint, quoted, refusal
from engine.case.table import Record

BASES = {
    "interrupted_load": "kW interrupted",
    "peak_load": "kW of peak load",
    "reference_load": "kW of reference load",
}


def sector(name: str) -> Record:
    """A library sector's row."""
    sectors = library.table("sectors")
    if name not in sectors.ids:
        raise refusal(f"The library has no sector {quoted(name)}.{hint(name, sectors.ids)}")
    return sectors.take(sectors["id"] == name).record(0)


def damage(name: str) -> Damage:
    """A library sector's damage function, in its own money."""
    return read_damage(library.table("damage_functions"))[sector(name)["id"]]


def listing() -> pd.DataFrame:
    """Every sector of the library, with its money and its source."""
    sectors = library.table("sectors")
    return pd.DataFrame(
        {
            "Sector": sectors["id"],
            "Country": [survey_of(name).country for name in sectors["id"]],
            "Currency": sectors["currency"],
            "Price year": ["not given" if math.isnan(year) else f"{year:.0f}" for year in sectors["price_year"]],
            "Cost per": [BASES[basis] for basis in sectors["cost_basis"]],
            "Second-hand": ["yes" if survey_of(name).second_hand else "no" for name in sectors["id"]],
            "Source": sectors["source"],
        }
    )


def labels() -> dict[str, str]:
    """Every sector as a picker names it, with its country."""
    return {name: f"{survey_of(name).country}: {label(name)}" for name in library.table("sectors").ids}


def money_in_words(currency: str, year: float | None) -> str:
    return f"{currency or 'unnamed money'} of {f'{year:.0f}' if year else 'an unstated year'}"


def conversion(case: Case, name: str) -> tuple[str, str] | None:
    """(the sector's money, the case's) in words; None if they are known to be the same.

    Two unstated years are the same only if all the case's unconverted prices come from the sector's own survey.
    """
    own, sectors, year = sector(name), case["sectors"], case.setting("price_year")
    sources = dict(zip(sectors["id"], sectors["source"], strict=True))
    unconverted = set(case.names("sectors")) - set(sectors["id"][sectors.given("price_factor")])
    same_survey = {sources.get(each) for each in unconverted} == {own["source"]}
    same_year = own.get("price_year") == year and (year is not None or same_survey)
    if same_year and own["currency"].casefold() == case.currency.casefold():
        return None
    return money_in_words(own["currency"], own.get("price_year")), money_in_words(case.currency, year)


def with_sector(case: Case, name: str, price_factor: float | None = None) -> Case:
    """The case with a copy of a library sector, its damage function and its profiles. It is not validated."""
    money = conversion(case, name)
    if name in case.names("sectors"):
        raise refusal(f"The case already has a sector {quoted(name)}.", "sectors")
    if price_factor is None and money:
        message = f"{quoted(name)} is priced in {money[0]} and the case in {money[1]}. Give a price factor."
        raise refusal(message, "sectors")
    if price_factor is not None and not 0 < price_factor < math.inf:
        raise refusal("The price factor must be a number above zero.", "sectors")
    row = {"id": name, "from_library": True, "price_factor": price_factor}
    return library.embed(case.replaced(case["sectors"].extended([row])))
