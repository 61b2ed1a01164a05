"""Where a case's customer costs come from, and what of a publication is left out."""

import pandas as pd

from engine.case.case import Case
from engine.case.library import catalogue
from engine.case.library.surveys import (
    BRITAIN,
    BRITISH_PER_CUSTOMER,
    SWEDEN,
    SWEDISH_NOTIFIED,
    survey_of,
    surveys_by_source,
    surveys_in,
)
from engine.case.problems import listed
from engine.views.common.outline import Exhibit, Section

_PLANNED_H = 4
_MOST_SAID = 3


def british_rates() -> str:
    each, minute = BRITISH_PER_CUSTOMER
    return (
        f"Britain's appraisal values per customer are {each:g} GBP for an interruption and {60 * minute:g} GBP for an "
        "hour off, in prices of 2020/21 (CNAIM). They are not added to the interruption cost. To try them, enter them "
        "as the index incentive's rates under Who pays; companies' own rates may differ."
    )


def _notified(name: str) -> str:
    per_kw, per_kwh = SWEDISH_NOTIFIED[name]
    share = (per_kw + per_kwh * _PLANNED_H) / catalogue.damage(name)(_PLANNED_H)
    return (
        f"With notice it is {per_kw:g} SEK per kW and {per_kwh:g} per kWh: for planned work of {_PLANNED_H} h, "
        f"give {share:.2f} as the share of the cost left with notice."
    )


def about_sector(name: str) -> list[str]:
    """A library sector's money and source, how its figures were read, and what to do with those left out."""
    sector, survey = catalogue.sector(name), survey_of(name)
    money = catalogue.money_in_words(sector["currency"], sector.get("price_year"))
    said = [f"Costs in {money}.", f"{sector['source']}.", survey.reading]
    if survey is BRITAIN:
        said.append(british_rates())
    if survey is SWEDEN:
        said.append(_notified(name))
    return list(filter(None, said))


def _sectors_by_origin(case: Case) -> dict[tuple[str, str], list[str]]:
    """The sectors that name a source and that a delivery point has, by (source, money)."""
    used = {*case["delivery_points"]["sector"], *case["changes"]["value"], *case["changes"]["row"]}
    known, found = surveys_by_source(), dict[tuple[str, str], list[str]]()
    for sector in case["sectors"].records():
        if "source" in sector and sector["id"] in used:
            source = sector["source"]
            year = sector.get("price_year", None if source in known else case.setting("price_year"))
            money = catalogue.money_in_words(sector.get("currency", case.currency), year)
            if sector.get("price_factor", 1) != 1:
                money += f", times {sector['price_factor']:g}"
            found.setdefault((source.rstrip("."), money), []).append(sector["id"])
    return found


def _in_words(sectors: list[str]) -> str:
    return listed(sectors).replace("_", " ")


def cost_sources(case: Case) -> list[str]:
    """A sentence for each source of the costs; none if the case names no source."""
    origins = _sectors_by_origin(case)
    said = [f"Costs of {_in_words(names)}, in {money}. {source}." for (source, money), names in origins.items()]
    more = [f"The sectors table has {len(said) - _MOST_SAID} more sources."] if len(said) > _MOST_SAID else []
    return said[:_MOST_SAID] + more


def sources_section(case: Case) -> Section | None:
    if not (origins := _sectors_by_origin(case)):
        return None
    copied = surveys_in(case)
    surveys = list(dict.fromkeys(copied[name] for names in origins.values() for name in names if name in copied))
    answer = "The results are only as good as these customer costs."
    if any(each.second_hand for each in surveys):
        answer += " Second-hand figures are among them, not checked against the publication."
    details = [f"{each.country}: {each.reading}" for each in surveys if each.reading]
    details += [british_rates()] if BRITAIN in surveys else []
    details.append("A sector that is not listed names no source.")
    rows = [(source, _in_words(names), money) for (source, money), names in origins.items()]
    table = pd.DataFrame(rows, columns=["Source", "Sectors", "Money"])
    return Section("Customer costs", answer, details, [Exhibit("Where the costs come from", table, True)])
