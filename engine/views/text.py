"""Results as tables for a terminal. Users' text is never read as markup or as a control sequence."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TextIO

import pandas as pd
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from engine.appraisal.cost_benefit import Comparison
from engine.appraisal.suggest.suggestion import Suggestion
from engine.case.case import EXISTING, Case
from engine.methods.result import Result
from engine.views import suggest
from engine.views.formats import counted, digits, money, percent
from engine.views.sentences import cost, limits, recommendation

MOST_ROWS = 20
_PIPE_WIDTH = 200
_PLAIN_MARKS = str.maketrans({"−": "-", "–": "-", "…": "..."})
_CORNERS = ("Lowest\npossible", "Lowest\nplausible", "Highest\nplausible", "Highest\npossible")
_YEAR_MEASURES = {
    "p50": "Median",
    "p90": "90th percentile",
    "var95": "95th percentile (VaR)",
    "p99": "99th percentile",
    "cvar95": "Mean of the worst 5 % (CVaR)",
}


class Printer:
    """Writes to a stream in whatever encoding it has; a character that it lacks becomes an escape such as \\u0141."""

    def __init__(self, stream: TextIO) -> None:
        self.console = Console(
            file=stream, width=None if stream.isatty() else _PIPE_WIDTH, markup=False, emoji=False, highlight=False
        )

    def _text(self, value: str) -> Text:
        shown = "".join(each if each.isprintable() else " " * each.isspace() for each in value.translate(_PLAIN_MARKS))
        encoding = self.console.encoding
        return Text(shown.encode(encoding, "backslashreplace").decode(encoding))

    def line(self, text: str = "") -> None:
        self.console.print(self._text(text), soft_wrap=True)

    def table(self, headers: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
        """A column of names, then columns of figures. A narrow terminal folds cells and never cuts them."""
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
        for place, header in enumerate(headers):
            lines = Text("\n").join(map(self._text, header.split("\n")))
            table.add_column(lines, justify="right" if place else "left", overflow="fold", max_width=60)
        for row in rows:
            table.add_row(*map(self._text, row))
        self.line()
        self.console.print(table)


def _headed(name: str, unit: str) -> str:
    """A header with its unit on a second line."""
    return f"{name}\n{unit}"


def _currency(currency: str) -> str:
    return " ".join(currency.split()) or "money"


def _costliest(out: Printer, title: str, frame: pd.DataFrame, headers: dict[str, str]) -> None:
    if "eic_error" in frame:
        headers = headers | {"eic_error": "Standard\nerror of EIC"}
    shown = frame.sort_values("eic", ascending=False, kind="stable").head(MOST_ROWS)
    rows = ([row["id"], *(digits(row[column]) for column in headers)] for row in shown.to_dict("records"))
    out.table([title, *headers.values()], rows)
    if len(frame) > MOST_ROWS:
        out.line(f"These are the {MOST_ROWS} costliest of {len(frame):,}; --json lists all.")


def _simulated(details: Mapping[str, Any]) -> str:
    return f"Simulated {details['years']:,} years with seed {details['seed']}."


def print_result(out: Printer, result: Result) -> None:
    """The system's indices, then the costliest points and causes."""
    currency = _currency(result.currency)
    labels = {
        "saifi": "Interruptions (SAIFI), per customer and year",
        "saidi_h": "Outage time (SAIDI), h per customer and year",
        "epns_kw": "Power interrupted (EPNS), kW/year",
        "eens_kwh": "Energy not supplied (EENS), kWh/year",
        "eic": f"Interruption cost (EIC), {currency}/year",
        "iear": f"Cost per kWh not supplied (IEAR), {currency}/kWh",
    }
    system = result.system
    out.line(cost(result))
    columns = {"Value": system}
    if errors := result.details.get("standard_error"):
        out.line(_simulated(result.details))
        columns["Standard error"] = errors
    out.table(
        ["System", *columns],
        ([label, *(digits(column[key]) for column in columns.values())] for key, label in labels.items()),
    )
    if found := result.details.get("bulk"):
        from engine.views import bulk  # brings in Plotly, as does the next

        out.line()
        for sentence in bulk.sentences(found, result.currency):
            out.line(sentence)
    if "ecost" in (found := result.details.get("adequacy", {})):  # only the common bus has a cost of its own
        from engine.views import adequacy

        out.line()
        for sentence in adequacy.sentences(found, result.currency):
            out.line(sentence)
    if year := result.details.get("annual_cost"):
        out.table(["Cost of one year", currency], ([label, digits(year[key])] for key, label in _YEAR_MEASURES.items()))
    if corners := result.details.get("corners"):
        out.table(
            ["Fuzzy range", *_CORNERS],
            ([label, *map(digits, corners[key])] for key, label in labels.items()),
        )
    totals = {
        "epns_kw": _headed("EPNS", "kW/year"),
        "eens_kwh": _headed("EENS", "kWh/year"),
        "eic": _headed("EIC", f"{currency}/year"),
    }
    own = {"interruptions": _headed("Interruptions", "per year"), "outage_h": _headed("Outage", "h/year")}
    _costliest(out, "Delivery point", result.delivery_points, own | totals)
    _costliest(out, "Cause", result.causes, totals)


def _verdict(comparison: Comparison) -> str:
    best = comparison.best
    if barred := limits(comparison, MOST_ROWS):
        return f"{recommendation(comparison)} {barred}"
    if len(comparison.alternatives) == 1:
        return "The case has no alternatives to compare. Add them in the tables alternatives and changes."
    if best.id == EXISTING:
        return "No alternative pays: keep the existing system."
    return f"Best: {best.name} ({best.id}), with a net present value (NPV) of {money(best.npv, comparison.currency)}."


def _print_risk(out: Printer, comparison: Comparison, yearly: str) -> None:
    headers = [
        "Risk",
        _headed("Standard error\nof net benefit", yearly),
        "Chance that it\npays in a year",
        _headed("CVaR 95 %", yearly),
        _headed("Risk-averse\nbenefit", yearly),
    ]
    rows = (
        [
            each.id,
            digits(each.net_benefit_error),
            percent(each.chance_pays),
            digits(each.cvar95),
            digits(each.risk_averse_benefit),
        ]
        for each in comparison.alternatives
    )
    out.table(headers, rows)
    out.line()
    best = comparison.risk_averse_best
    choice = "keep the existing system" if best.id == EXISTING else f"{best.name} ({best.id})"
    out.line(f"Risk-averse choice: {choice}. It has the lowest total cost in the worst 5 % of years (CVaR).")


def print_comparison(out: Printer, comparison: Comparison, length: Mapping[str, Any] | None = None) -> None:
    """The recommendation, then each alternative's cost and benefit. `length` is a simulation's years and seed."""
    currency = _currency(comparison.currency)
    yearly = f"{currency}/year"
    headers = {
        "eens_kwh": _headed("EENS", "kWh/year"),
        "eic": _headed("EIC", yearly),
        "annuity": _headed("Annuity", yearly),
        "annual_cost": _headed("Running", yearly),
        "other_cost": _headed("Other costs", yearly),
        "net_benefit": _headed("Net benefit", yearly),
        "break_even_iear": _headed("Break-even", f"{currency}/kWh"),
        "npv": _headed("NPV", currency),
    }
    if not any(each.annual_cost for each in comparison.alternatives):
        del headers["annual_cost"]
    if not any(each.other_cost for each in comparison.alternatives):
        del headers["other_cost"]
    out.line(_verdict(comparison))
    if length:
        out.line(_simulated(length))
    out.table(
        ["Alternative", *headers.values()],
        ([each.id, *(digits(getattr(each, key)) for key in headers)] for each in comparison.alternatives),
    )
    if options := comparison.alternatives[1:]:
        out.table(
            [
                "Over its life",
                "Benefit-cost\nratio",
                "Internal rate\nof return",
                "Payback\nyears",
                "Best year\nto build",
            ],
            (
                [
                    each.id,
                    digits(each.benefit_cost_ratio),
                    percent(each.irr),
                    digits(each.payback_years),
                    str(each.best_year or digits(None)),
                ]
                for each in options
            ),
        )
    ranges = [
        [each.id, *map(digits, each.net_benefit_corners), percent(each.certainty)]
        for each in comparison.alternatives
        if each.net_benefit_corners
    ]
    if ranges:
        out.table([_headed("Net benefit", yearly), *_CORNERS, "Certainty\nthat it pays"], ranges)
    if len(comparison.alternatives) > 1 and comparison.best.cvar95 is not None:
        _print_risk(out, comparison, yearly)
    out.line()
    out.line("EENS is the energy not supplied, and EIC the interruption cost.")


def print_suggestion(out: Printer, suggestion: Suggestion) -> None:
    """The best plan and its measures, then the frontier."""
    currency, best = _currency(suggestion.currency), suggestion.best
    yearly = f"{currency}/year"
    out.line(suggest.verdict(suggestion))
    out.line(suggest.outcome(suggestion, best))
    if best.measures:
        out.table(
            ["Measure", _headed("Investment", currency), _headed("Life", "years"), _headed("Cost", yearly)],
            (
                [suggest.measure_name(each), digits(each.investment), f"{each.lifetime_years:g}", digits(each.yearly)]
                for each in best.measures
            ),
        )
    out.table(
        ["Frontier", _headed("Interruption cost", yearly), _headed("Net benefit", yearly), _headed("NPV", currency)],
        (
            [suggest.plan_name(suggestion, plan), *map(digits, (plan.eic, suggestion.net_benefit_of(plan), plan.npv))]
            for plan in suggest.plans(suggestion)
        ),
    )


def contents(case: Case) -> str:
    """What a case holds, such as "4 delivery points, 8 branches"."""
    nouns = {
        "delivery_points": ("delivery point",),
        "events": ("event",),
        "branches": ("branch", "branches"),
        "switches": ("switch", "switches"),
        "units": ("kind of unit", "kinds of unit"),
        "alternatives": ("alternative",),
        "scenarios": ("scenario",),
    }
    return ", ".join(counted(len(case[table].ids), *noun) for table, noun in nouns.items() if len(case[table]))
