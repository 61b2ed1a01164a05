"""The switching values as a table."""

import pandas as pd

from engine.appraisal.sensitivity import Sensitivity
from engine.case.case import EXISTING
from engine.views.sensitivity.sentences import (
    choice_in,
    input_name,
    span,
    switching_values_of,
)


def switching_table(found: Sensitivity) -> pd.DataFrame:
    """A row for each switching value, and one for each input with none. Values are slider positions."""
    rows = []
    for each in found.inputs:
        events: list[tuple[str, float]] = []
        for switch in switching_values_of(found.break_evens + found.overtakings, each):
            if switch.rival == EXISTING:
                event = "Stops paying" if found.pays else "Starts to pay"
            else:
                verb = "Overtaken by" if found.best == found.alternative else "Overtakes"
                event = f"{verb} {choice_in(found, switch.rival)}"
            events.append((f"{event} {'above' if switch.rising else 'below'} this", 100 * switch.position))
        rows += [
            (
                input_name(each, found.inputs),
                100 * each.now,
                value,
                event,
                span(each.low, each.high),
                span(0, each.most),
            )
            for event, value in events or [("Nothing in the range searched", float("nan"))]
        ]
    return pd.DataFrame(rows, columns=["Input", "Now, %", "Switching value, %", "What happens", "Range", "Searched"])
