"""A calibration before it is applied: its factors, what it comes to, and what it leaves."""

import numpy as np
import pandas as pd

from engine.appraisal.history.calibration import LEAST_NAMED, Calibration, Outcome
from engine.appraisal.history.comparison import Match
from engine.appraisal.history.credibility import RATE_SPREAD, REPAIR_LIMITS, REPAIR_SPREAD, stands_out
from engine.appraisal.history.scaling import alternatives_with_own_figures, causes_of
from engine.case.problems import listed, quoted
from engine.views.common.formats import joined, money, money_name, named, percent, spoken
from engine.views.history.terms import NAMES, unit_of

_JUDGED = ("saifi", "saidi_h")


def calibration_answer(match: Match, calibration: Calibration, outcome: Outcome) -> str:
    saifi, cost = match.whole["saifi"], (money(each["eic"], calibration.case.currency) for each in outcome[1:])
    return (
        f"Calibration moves the model's SAIFI from {spoken(saifi.mean)} to {spoken(outcome.means['saifi'])} "
        f"(recorded: {spoken(saifi.recorded)}), and the yearly cost from {' to '.join(cost)}."
    )


def _names(calibration: Calibration) -> list[str]:
    return [each.name or ("All others" if len(calibration.factors) > 1 else "All") for each in calibration.factors]


def firm_factors(calibration: Calibration) -> str:
    found = [
        f"the {what} of {quoted(name)} (× {spoken(factor)})"
        for name, each in zip(_names(calibration), calibration.factors, strict=True)
        for what, factor, weight, spread in (
            ("rate", each.rate, each.rate_credibility, RATE_SPREAD),
            ("repair time", each.repair, each.repair_credibility, REPAIR_SPREAD),
        )
        if stands_out(factor, weight, spread)
    ]
    if not found:
        return "No single factor stands out from chance, so these changes may only follow the luck of the log's years."
    return f"What stands out from chance: {listed(found, 5)}. Any other change may only be the luck of the log's years."


def factors_table(calibration: Calibration) -> pd.DataFrame:
    """Before the calibration, every factor is 1."""
    return pd.DataFrame(
        {
            "Type or event": name,
            "Logged faults": round(each.recorded_faults),
            "Model faults": each.expected_faults,
            "Rate ×": each.rate,
            "Log's weight": percent(each.rate_credibility),
            "Logged wait, h": each.recorded_wait_h,
            "Model wait, h": each.expected_wait_h,
            "Repair ×": each.repair,
            "Waits' weight": percent(each.repair_credibility),
        }
        for name, each in zip(_names(calibration), calibration.factors, strict=True)
    )


def outcome_table(match: Match, calibration: Calibration, outcome: Outcome) -> pd.DataFrame:
    rows = [
        (f"{NAMES[key]}, {unit_of(key)}", match.whole[key].recorded, match.whole[key].mean, outcome.means[key])
        for key in (*_JUDGED, "maifi")
    ]
    headline = {
        "saifi": "SAIFI with short and planned interruptions, a year",
        "saidi_h": "SAIDI with short and planned interruptions, h a year",
        "eic": f"Interruption cost, {money_name(calibration.case.currency)} a year",
    }
    rows += [(name, np.nan, outcome.before[key] or 0.0, outcome.after[key] or 0.0) for key, name in headline.items()]
    return pd.DataFrame(rows, columns=["Index", "Recorded", "Model before", "Model after"])


def calibration_basis(calibration: Calibration) -> list[str]:
    return [
        f"It uses the log from {calibration.first} to {calibration.last}, major event days included. Each factor "
        "is 1 before, and stays near 1 where faults are few or come in storms.",
        "Faults that interrupt nobody, or only briefly, are counted neither in the log nor in the model. They get "
        "their type's factor, as do temporary faults, branches' own figures and common modes.",
        "A log's durations are customers' waits, not repair times. A repair time moves as far as is needed to "
        "explain the waits, and hardly at all where switching restores most customers.",
        "Switching times, planned work and generating units stay as they are.",
    ]


def calibration_cautions(match: Match, calibration: Calibration, outcome: Outcome) -> list[str]:
    found, factors, table = [], list(zip(_names(calibration), calibration.factors, strict=True)), match.log.table
    for key in _JUDGED:
        figure = match.whole[key]
        if abs(outcome.means[key] - figure.recorded) > abs(figure.mean - figure.recorded) + 0.05 * figure.mean:
            found.append(f"It takes the model's {NAMES[key]} further from the log's. Check the factors first.")
    if 0 < calibration.named_share < LEAST_NAMED:
        share = percent(calibration.named_share)
        found.append(f"Only {share} of the faults name a type of the case, so one factor serves all types.")
    elif 0 < calibration.named_share < 1:
        found.append(
            f"{percent(1 - calibration.named_share)} of the faults name no type of the case, and are shared out."
        )
    known = {name.casefold() for name in causes_of(calibration.case)}
    if unknown := [name for name in dict.fromkeys(table["type"]) if name and name.casefold() not in known]:
        found.append(f"These are no component types or events of the case: {listed(map(quoted, unknown), 8)}.")
    if sized := [name for name, each in factors if each.by_customers]:
        found.append(
            f"For {listed(map(quoted, sized))}, the log covers another number of customers, or its faults hit more or "
            "fewer than the model's. So the rate follows the share of customers interrupted, not the number of faults."
        )
    if idle := [name for name, each in factors if not each.expected_faults]:
        found.append(
            f"The model gives {listed(map(quoted, idle))} no long interruption, so no factor explains the log's."
        )
    if limited := [name for name, each in factors if each.repair in REPAIR_LIMITS]:
        found.append(f"The repair factor of {listed(map(quoted, limited))} is at its limit. Check the switching times.")
    if calibration.fixed_share >= 0.01:
        share = percent(calibration.fixed_share)
        found.append(f"{share} of the model's interruptions are shortages that no factor changes.")
    if own := alternatives_with_own_figures(calibration.case):
        found.append(f"The rates and repair times stated in {joined(map(named, own))} stay as they are. Review them.")
    return found
