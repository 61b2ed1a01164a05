"""The log beside the model, and a calibration, on a terminal."""

import pandas as pd

from engine.appraisal.history.calibration import Calibration, Outcome
from engine.appraisal.history.comparison import Match
from engine.methods.solver import Solver
from engine.views.common.outline import cells
from engine.views.common.printer import MOST_ROWS, Printer, header
from engine.views.history.calibration import (
    calibration_answer,
    calibration_basis,
    factors_table,
    firm_factors,
    outcome_table,
)
from engine.views.history.sentences import basis, feeder_verdict, verdict, verdict_details
from engine.views.history.tables import feeders_table, major_days_table, whole_table, years_table
from engine.views.history.terms import ALL_DAYS


def _table(out: Printer, frame: pd.DataFrame) -> None:
    out.table([header(str(name)) for name in frame], cells(frame.head(MOST_ROWS)))
    if len(frame) > MOST_ROWS:
        out.line(f"... and {len(frame) - MOST_ROWS:,} more; --json has them all.")


def _lines(out: Printer, *lines: str) -> None:
    for line in lines:
        out.line(line)


def print_match(out: Printer, solver: Solver, match: Match) -> None:
    _lines(out, verdict(match), *verdict_details(solver.case, match))
    _table(out, whole_table(match))
    _table(out, years_table(match, False))
    if match.major_days:
        _table(out, major_days_table(match))
        _table(out, years_table(match, True).rename(columns={"Year": "Without major event days"}))
    if match.by_feeder:
        _table(out, feeders_table(match, False))
    _lines(out, "", feeder_verdict(match, ALL_DAYS[:2]), *basis(solver, match))


def print_calibration(out: Printer, match: Match, calibration: Calibration, outcome: Outcome) -> None:
    _lines(out, "", calibration_answer(match, calibration, outcome), firm_factors(calibration))
    _table(out, factors_table(calibration))
    _table(out, outcome_table(match, calibration, outcome))
    _lines(out, "", *calibration_basis(calibration))
