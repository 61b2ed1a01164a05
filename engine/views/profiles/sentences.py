"""When in the year the cost arises, in words."""

import calendar

from engine.arrays import ratio
from engine.methods.result import Result
from engine.views.common.formats import joined, percent


def costliest_times(result: Result) -> str:
    """When the cost arises."""
    slots = result.cost_by_slot()
    months, days, hours = slots.sum((1, 2)), slots.sum((0, 2)), slots.sum((0, 1))
    peaks = [
        text
        for values, text in (
            (months, f"in {calendar.month_name[months.argmax() + 1]}"),
            (days, f"on {calendar.day_name[days.argmax()]}s"),
            (hours, f"from {hours.argmax():02d}:00 to {hours.argmax() + 1:02d}:00"),
        )
        if values.max() > 1.001 * values.min()
    ]
    if not peaks:
        return "The cost is spread evenly: nothing here varies with the month, the weekday or the hour."
    return f"Interruptions cost most {joined(peaks)}."


def concentration(result: Result) -> str:
    slots = result.cost_by_slot().ravel()
    slots.sort()
    share = float(ratio(slots[-len(slots) // 10 :].sum(), slots.sum()))
    return f"The costliest tenth of the year's hours holds {percent(share)} of the cost."
