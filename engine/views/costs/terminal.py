"""One result on a terminal."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from engine.methods.result import Result
from engine.views.common.formats import digits, money_name, spoken
from engine.views.common.printer import MOST_ROWS, Printer, header
from engine.views.common.tables import index_headers, index_units
from engine.views.common.terms import CORNER_NAMES, INDEX_TERMS
from engine.views.costs.sentences import customers_basis, customers_hit, run_length, yearly_cost

_SYSTEM_INDICES = ("saifi", "saidi_h", "epns_kw", "eens_kwh", "eic", "iear")
_TOTALS = ("epns_kw", "eens_kwh", "eic")
_YEAR_MEASURES = {
    "p50": "Median",
    "p90": "90th percentile",
    "var95": "95th percentile (VaR)",
    "p99": "99th percentile",
    "cvar95": "Mean of the worst 5 % (CVaR)",
}


def _print_costliest(out: Printer, title: str, frame: pd.DataFrame, indices: Sequence[str], currency: str) -> None:
    units = index_units(currency)
    headers = {index: header(INDEX_TERMS[index].short, units[index]) for index in indices}
    if "eic_error" in frame:
        headers["eic_error"] = header("Standard error of EIC")
    shown = frame.sort_values("eic", ascending=False, kind="stable").head(MOST_ROWS)
    rows = ([row["id"], *(digits(row[column]) for column in headers)] for row in shown.to_dict("records"))
    out.table([title, *headers.values()], rows)
    if len(frame) > MOST_ROWS:
        out.line(f"These are the {MOST_ROWS} costliest of {len(frame):,}; --json lists all.")


def _print_supply(out: Printer, result: Result) -> None:
    """What the model of supply adds. These modules bring in Plotly, so only a case that needs one imports it."""
    paragraphs = []
    if bulk := result.details.get("bulk"):
        from engine.views.supply.load_flow import load_flow_sentences

        paragraphs.append(load_flow_sentences(bulk, result.currency))
    if "ecost" in (adequacy := result.details.get("adequacy", {})):  # only the common bus has a cost of its own
        from engine.views.supply.capacity_shortage import shortage_sentences

        paragraphs.append(shortage_sentences(adequacy, result.currency))
    for sentences in paragraphs:
        for line in ("", *sentences):
            out.line(line)


def _print_customers(out: Printer, found: dict[str, Any]) -> None:
    if not found["ecns"]:
        return
    out.line()
    out.line(customers_hit(found))
    out.line(
        f"Customers hit (ECNS): {spoken(found['ecns'])} a year. Each of them has {spoken(found['caifi'])} "
        f"interruptions (CAIFI) and {spoken(found['ctaidi_h'])} h without supply (CTAIDI)."
    )
    out.line(customers_basis(found))


def print_result(out: Printer, result: Result) -> None:
    """The system's indices, then the costliest points and causes."""
    currency, labels = result.currency, index_headers(result.currency)
    out.line(yearly_cost(result))
    columns = {"Value": result.system}
    if errors := result.details.get("standard_error"):
        out.line(run_length(result))
        columns["Standard error"] = errors
    out.table(
        ["System", *columns],
        ([labels[index], *(digits(column[index]) for column in columns.values())] for index in _SYSTEM_INDICES),
    )
    _print_customers(out, result.customers)
    _print_supply(out, result)
    if year := result.details.get("annual_cost"):
        rows = ([label, digits(year[key])] for key, label in _YEAR_MEASURES.items())
        out.table(["Cost of one year", header("", money_name(currency))], rows)
    if corners := result.details.get("corners"):
        rows = ([labels[index], *map(digits, corners[index])] for index in _SYSTEM_INDICES)
        out.table(["Fuzzy range", *map(header, CORNER_NAMES)], rows)
    _print_costliest(out, "Delivery point", result.delivery_points, ("interruptions", "outage_h", *_TOTALS), currency)
    _print_costliest(out, "Cause", result.causes, _TOTALS, currency)
