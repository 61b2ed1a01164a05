"""The verdict on a log, what it rests on, and what to beware of."""

from collections.abc import Iterator

import numpy as np

from engine.appraisal.history.calibration import MARK
from engine.appraisal.history.comparison import (
    FALSE_ALARMS,
    LEAST_PLACED,
    MOST_UNTIMED,
    Match,
    compare_history,
    match_key,
)
from engine.appraisal.history.major_days import LEAST_DAYS
from engine.appraisal.history.simulated import at_rest, takes_long
from engine.case.case import Case
from engine.case.history import given_day
from engine.case.problems import CaseError, listed, quoted
from engine.case.scenario import Scenario
from engine.methods.climate import is_todays_climate
from engine.methods.simulation.weather import has_weather
from engine.methods.solver import Solver
from engine.views.common.formats import counted, joined, minutes, percent, spoken
from engine.views.history.terms import NAMES, unit_of

_FEW_INCIDENTS = 30

AT_REST = "The model is the existing system with every slider at rest: no scenario or alternative applies here."


def _length(match: Match) -> str:
    years = match.log.years
    return counted(sum(span.days for span in match.log.spans), "day") if years <= 1.04 else f"{round(years, 1):g} years"


def _was_calibrated(case: Case, match: Match) -> bool:
    return bool(given_day(case, MARK) >= match.log.first)


def verdict(match: Match) -> str:
    if not match.differences:
        subject = "recorded SAIFI" if match.whole["saidi_h"].side == "not judged" else "log"
        return f"Over {_length(match)}, the {subject} differs from the model by no more than chance."
    figure = match.whole[key := match.differences[0]]
    expected = f"the model expects {spoken(figure.mean)}"
    if figure.side == "above" and figure.recorded <= figure.mean:  # rare, large failures make the mean
        expected = f"the model seldom gives over {spoken(figure.high)} in so short a time"
    return (
        f"Over {_length(match)}, the log differs from the model by more than chance: {NAMES[key]} was "
        f"{spoken(figure.recorded)} {unit_of(key)}, where {expected}."
    )


def verdict_details(case: Case, match: Match) -> list[str]:
    limit, saifi = minutes(case.setting("short_interruption_min")), match.whole["saifi"]
    found = [f"SAIFI and SAIDI here count unplanned interruptions of over {limit}."]
    if others := [f"{NAMES[key]} is {match.whole[key].side}" for key in match.differences[1:]]:
        found.append(f"Also outside the model's range: {joined(others)}.")
    if not match.differences and saifi.high > saifi.mean > 0:
        low, high = (percent(each / saifi.mean - 1, signed=True) for each in (saifi.low, saifi.high))
        found.append(f"That is no proof that the model is right: chance alone moves this SAIFI by {low} to {high}.")
    if _was_calibrated(case, match):
        found.append("The case was calibrated to this log, so agreement is no independent test.")
    if source := case.setting("history_source"):
        found.append(f"Source of the log: {source[:300].rstrip('.')}.")
    return found


def in_brief(solver: Solver) -> str:
    """For the Overview. It starts no long simulation, and no slider changes it."""
    case = solver.case
    if not len(case["history"]):
        return ""
    if match_key(case) not in solver.cache and takes_long(solver):
        return "Case → History compares the model with your log."
    try:
        match = compare_history(solver)
    except CaseError:
        return "The log cannot be compared with the model; Case → History says why."
    if match.differences:
        key = match.differences[0]
        more = "more" if match.whole[key].side == "above" else "fewer"
        what = "hours without supply" if key.endswith("_h") else "long interruptions"
        return f"The log has {more} {what} than the model, by more than chance (Case → History)."
    calibrated = ", which was calibrated to it" if _was_calibrated(case, match) else ""
    return f"The log is within chance of the model{calibrated} (Case → History)."


def feeder_verdict(match: Match, keys: tuple[str, ...]) -> str:
    """`keys` are those of SAIFI and SAIDI."""
    if not match.by_feeder:
        if not len(match.feeders.names):
            return "The case has no network, so there are no figures by feeder."
        return "No row of the log names a feeder of the case, so there are no figures by feeder."
    count = len(match.by_feeder)
    outside = [at for at, own in enumerate(match.by_feeder) if any(own[key].side in ("below", "above") for key in keys)]
    if not outside:
        return "No feeder's SAIFI or SAIDI is judged to be outside its range."
    return (
        f"SAIFI or SAIDI is outside its range on {len(outside):,} of {counted(count, 'feeder')}: "
        f"{listed(map(quoted, match.feeders.names[outside]), 6)}. "
        f"Chance alone puts up to {count * 2 * len(keys) * match.tail:.1f} there on average."
    )


def _major_days(match: Match) -> str:
    pairs = list(zip(match.log.spans, match.thresholds, strict=True))
    borrowed, none = ([str(span.year) for span, own in pairs if own.basis == each] for each in ("borrowed", "none"))
    if len(none) == len(pairs):
        return f"The log has under {LEAST_DAYS} days with a long interruption, too few to find major event days."
    text = (
        f"The log has {counted(len(match.major_days), 'major event day')}, by IEEE 1366 from up to five preceding "
        "years. Without them, the model too loses every simulated day above the same thresholds."
    )
    if borrowed:
        text += f" For want of earlier data, the threshold of {joined(borrowed)} is from the log's first five years."
    if none:
        text += f" Too few days have a long interruption to give one for {joined(none)}."
    return text


def basis(solver: Solver, match: Match) -> list[str]:
    """What is compared with what."""
    log, case, mean = match.log, solver.case, match.whole["saifi"].mean
    usual, weather = at_rest(solver).run(), has_weather(case, Scenario())
    found = [
        f"The log runs from {log.first} to {log.last}, and has {counted(len(log.table.ids), 'incident')} among "
        f"{log.served:,.0f} customers.",
        AT_REST,
        f"Its figures are from {match.simulated_years:,} years of the chronological method, "
        + (
            "storms included. "
            if weather
            else "with no storms, as the case gives no wind_share; real years vary more. "
        )
        + f"The mean SAIDI has a standard error of {percent(match.mean_error)}.",
        f"A range holds {100 * (1 - 2 * match.tail):.1f} % of simulated periods like the log's. "
        "The verdict is from SAIFI and SAIDI, with and without major event days; "
        f"a true model fails it about 1 time in {1 / FALSE_ALARMS:.0f}.",
        _major_days(match),
        f"Elsewhere the model's SAIFI is {spoken(usual.system['saifi'])}, as it also counts short and planned "
        "interruptions.",
    ]
    long = (usual.reliability["saifi_long"] or 0) - (usual.reliability["saifi_planned"] or 0)
    if abs(long - mean) > 0.03 * mean:
        found[-1] += (
            f" By mean durations {spoken(long)} of them are long and unplanned, against {spoken(mean)} here, where "
            "each drawn duration decides, as in a log, and overlapping outages merge."
        )
    if parts := [f"{span.year} ({counted(span.days, 'day')})" for span in log.spans if span.length < 1]:
        found.append(f"A part year is not scaled up, and stands beside the model's same days: {joined(parts)}.")
    if np.isnan(match.whole["maifi"].recorded):
        found.append("The log has no short interruption. They are taken as not recorded, so it gives no MAIFI.")
    if np.isnan(match.whole["saifi_planned"].recorded):
        found.append("No row of the log is marked as planned, so all are taken as faults.")
    return found


def _unknown_durations(match: Match) -> Iterator[str]:
    log = match.log
    if unknown := int((~log.timed).sum()):
        share = log.untimed_share()
        yield (
            f"The duration is unknown in {counted(unknown, 'row')}, with {percent(share)} of the customers in "
            "unplanned long interruptions. They count as long, with the mean wait of the rest if there is one."
            + (" That is too many for SAIDI and CAIDI to be judged." if share > MOST_UNTIMED else "")
        )


def _unplaced(match: Match) -> Iterator[str]:
    log = match.log
    unplaced = log.table["feeder"][(log.entries.feeder < 0) & log.table.given("feeder")]
    if len(unplaced):
        yield (
            f"These names in the log's feeder column are in no feeder of the case: "
            f"{listed(map(quoted, dict.fromkeys(unplaced)), 8)}. "
            f"Their rows ({len(unplaced):,}) count for the system only."
        )
    if match.by_feeder and log.placed_share < 1:
        yield (
            f"{percent(1 - log.placed_share)} of the recorded SAIFI is on no feeder, while the model's figure for a "
            "feeder counts every fault that reaches it."
            + (" So a feeder is judged only where it is above its range." if log.placed_share < LEAST_PLACED else "")
        )


def cautions(case: Case, match: Match) -> list[str]:
    """What in the log or the case weakens the comparison."""
    log, own = match.log, case["delivery_points"]["customers"].sum()
    found = [*_unknown_durations(match), *_unplaced(match)]
    if len(log.table.ids) < _FEW_INCIDENTS and not (case.setting("history_from") and case.setting("history_until")):
        found.append(
            f"The period, {log.first} to {log.last}, is taken from the rows. With so few, the log was probably kept "
            "for longer, and its figures are then too high. Give history_from and history_until in study."
        )
    if len(log.repeated_rows):
        found.append(f"These rows repeat an earlier one and are counted again: {listed(log.repeated_rows)}.")
    if len(overfull := log.overfull_rows(match.feeders)):
        found.append(
            f"The incidents of these rows interrupt more customers than their feeder has: {listed(overfull)}. If "
            "their stages hold the same customers, mark the later ones with again."
        )
    if log.left_out:
        found.append(f"Left out as outside the log's period: {counted(log.left_out, 'row')}.")
    if match.silent_years:
        found.append(
            f"The log has no interruption in {listed(match.silent_years)}, which counts as a time without faults. If "
            "it was not kept then, set history_from and history_until in study."
        )
    if abs(log.served / own - 1) > 0.01:
        feeders = "scaled to that number" if log.placed_share >= LEAST_PLACED else "the case's own"
        found.append(
            f"The log is of {log.served:,.0f} customers, and the case has {own:,.0f}. The model's range is for a "
            "network of the case's size; a smaller one varies more."
            + (f" Each feeder's customers are {feeders}." if match.by_feeder else "")
        )
    if not is_todays_climate(case, Scenario()):
        found.append("The study's storm_frequency or storm_strength is not 1, so the model has another climate.")
    return found
