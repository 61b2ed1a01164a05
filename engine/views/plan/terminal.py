"""A plan on a terminal."""

from collections.abc import Mapping

import pandas as pd

from engine.appraisal.plan.choices import Spread
from engine.appraisal.plan.result import Plan
from engine.views.ageing.register import Register
from engine.views.ageing.sentences import HOW_TO_ADD_AGES, NO_AGES, due, failures_rise
from engine.views.ageing.tables import assets_table
from engine.views.common.outline import cells
from engine.views.common.printer import MOST_ROWS, Printer, header
from engine.views.plan import sentences, tables


def _table(out: Printer, frame: pd.DataFrame) -> None:
    if len(frame):
        headers = [header(*label.rsplit(", ", 1)) for label in frame]
        out.table(headers, cells(frame))


def _lines(out: Printer, *lines: str) -> None:
    for line in filter(None, lines):
        out.line(line)


def print_plan(out: Printer, plan: Plan) -> None:
    said = (sentences.headline, sentences.what_is_chosen, sentences.effect, sentences.targets_outcome)
    _lines(out, *(each(plan) for each in said))
    if not plan.candidates:
        out.line("Add alternatives, or ages and replacement prices. For a network, --suggest tries measures.")
    _table(out, tables.programme_table(plan))
    _table(out, tables.years_table(plan, brief=True))


def print_budgets(out: Printer, plans: Mapping[float, Plan], own: Plan) -> None:
    out.line()
    out.line(sentences.what_budgets_buy(plans, own))
    _table(out, tables.budgets_table(plans))


def print_scenarios(out: Printer, spread: Spread) -> None:
    out.line()
    _lines(out, sentences.across(spread), *sentences.across_details(spread))
    _table(out, tables.scenarios_table(spread))


def print_assets(out: Printer, register: Register | None, plan: Plan) -> None:
    out.line()
    if not register:
        _lines(out, NO_AGES, HOW_TO_ADD_AGES)
        return
    _lines(out, due(register), failures_rise(register))
    _table(out, (frame := assets_table(register, plan)).head(MOST_ROWS))
    if len(frame) > MOST_ROWS:
        out.line(f"These are the first {MOST_ROWS} of {len(frame):,}. --json gives them all.")
