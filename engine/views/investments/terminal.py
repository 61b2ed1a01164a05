"""The alternatives against each other on a terminal. Rows go by id, which is what `--alternative` takes."""

from collections.abc import Callable, Iterable, Mapping

from engine.appraisal.cost_benefit import Appraisal, Comparison, compare
from engine.case.case import EXISTING
from engine.methods.names import SIMULATIONS
from engine.methods.solver import Solver
from engine.views.common.formats import UNDEFINED, digits, money_name, named, percent
from engine.views.common.printer import MOST_ROWS, Printer, header
from engine.views.common.tables import index_units
from engine.views.common.terms import APPRAISAL_TERMS, CORNER_NAMES, INDEX_TERMS
from engine.views.costs.sentences import run_length
from engine.views.investments.sentences import decision, why_infeasible
from engine.views.investments.tables import money_columns
from engine.views.risk.sentences import two_rules

_MONEY_FIELDS = ("eic", "annuity", "annual_cost", "other_cost", "net_benefit", "break_even_iear", "npv")

Columns = Mapping[str, Callable[[Appraisal], str]]  # by header


def _print_table(out: Printer, title: str, rows: Iterable[Appraisal], columns: Columns) -> None:
    out.table([title, *columns], ([each.id, *(cell(each) for cell in columns.values())] for each in rows))


def _label(field: str, unit: str = "") -> str:
    return header(APPRAISAL_TERMS[field].short, unit)


def _print_costs(out: Printer, comparison: Comparison) -> None:
    units = money_columns(comparison)
    headers = {"eens_kwh": header(INDEX_TERMS["eens_kwh"].short, index_units(comparison.currency)["eens_kwh"])}
    headers |= {field: _label(field, units[field]) for field in _MONEY_FIELDS if field in units}
    rows = ([each.id, *(digits(getattr(each, field)) for field in headers)] for each in comparison.alternatives)
    out.table(["Alternative", *headers.values()], rows)


def _print_lifetimes(out: Printer, comparison: Comparison) -> None:
    columns: Columns = {
        _label("benefit_cost_ratio"): lambda each: digits(each.benefit_cost_ratio),
        _label("irr"): lambda each: percent(each.irr),
        _label("payback_years", "years"): lambda each: digits(each.payback_years),
        _label("best_year"): lambda each: str(each.best_year or UNDEFINED),
    }
    _print_table(out, "Over its life", comparison.alternatives[1:], columns)


def _print_ranges(out: Printer, comparison: Comparison, yearly: str) -> None:
    rows = [
        [each.id, *map(digits, each.net_benefit_corners), percent(each.certainty)]
        for each in comparison.alternatives
        if each.net_benefit_corners
    ]
    if rows:
        out.table([_label("net_benefit", yearly), *map(header, CORNER_NAMES), _label("certainty")], rows)


def _print_risk(out: Printer, comparison: Comparison, yearly: str) -> None:
    columns: Columns = {
        header("Standard error of net benefit", yearly): lambda each: digits(each.net_benefit_error),
        header("Chance that it pays in a year"): lambda each: percent(each.chance_pays),
        header("CVaR 95 %", yearly): lambda each: digits(each.cvar95),
        header("Risk-averse benefit", yearly): lambda each: digits(each.risk_averse_benefit),
    }
    _print_table(out, "Risk", comparison.alternatives, columns)
    out.line()
    out.line(two_rules(comparison))


def print_comparison(out: Printer, solver: Solver, method: str) -> None:
    """The recommendation, then each alternative's cost and benefit."""
    comparison = compare(solver, method)
    yearly, has_options = f"{money_name(comparison.currency)}/year", len(comparison.alternatives) > 1
    out.line(f"{decision(solver, method)} {why_infeasible(comparison, MOST_ROWS)}".strip())
    if not has_options:
        out.line("Add investments in the tables alternatives and changes.")
    if method in SIMULATIONS:
        out.line(run_length(solver.run(method)))
    _print_costs(out, comparison)
    if has_options:
        _print_lifetimes(out, comparison)
        _print_ranges(out, comparison, yearly)
        if method in SIMULATIONS:
            _print_risk(out, comparison, yearly)
    out.line()
    for each in comparison.alternatives:
        if each.id not in (EXISTING, each.name):
            out.line(f"{each.id} is {named(each.name)}.")
    out.line("EENS is the energy not supplied, EIC the interruption cost, and NPV the net present value.")
