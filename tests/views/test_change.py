import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.views.change.charts import against, look_of
from engine.views.change.figures import Reading, change_of
from engine.views.common import style
from engine.views.costs.charts import costliest_chart


def chart(costs, like=None):
    frame = pd.DataFrame({"id": list(costs), "eic": [float(each) for each in costs.values()]})
    return costliest_chart(frame, "NOK", style.BLUE, 2, look_of(like))


@pytest.mark.parametrize(
    ("now", "saved", "expected"),
    [
        (Reading(("1.20", "MWh"), 1200), Reading(("800", "kWh"), 800), (1, "+50 %", "from 800 kWh")),
        (Reading(("1.00", "h"), 0.999), Reading(("1.00", "h"), 1), (-1, "−0.1 %", "from 1.00")),
        (Reading(("5", ""), 5), Reading(("0", ""), 0), (1, "up", "from 0")),
        (Reading(("5", ""), 5 + 1e-12), Reading(("5", ""), 5), (0, "no change", "")),
        (("Year 3", ""), ("None pays", ""), (0, "was None pays", "")),
    ],
)
def test_a_change_comes_from_the_values(now, saved, expected):
    assert change_of(now, saved) == expected


def test_bars_keep_their_unit_and_order_and_a_newcomer_follows_them():
    saved = chart({"a": 900_000, "b": 600_000, "c": 5})
    now = chart({"a": 100_000, "b": 2_000_000, "c": 700_000}, saved)
    figure, _ = against(now, saved)
    assert figure.layout.yaxis.ticktext == ("a", "b", "c")
    assert [each.x for each in figure.data] == [(100_000, 2_000_000, 700_000), (900_000, 600_000)]
    assert len(now.data) == 1


def test_old_values_are_marked_by_name_and_in_the_new_unit():
    figure, _ = against(chart({"a": 1e6, "b": 2e6}), chart({"a": 900_000, "b": 600_000}))
    assert figure.layout.yaxis.ticktext == ("b", "a") and figure.data[-1].x == (0.6, 0.9)


@settings(max_examples=20, derandomize=True, deadline=None)
@given(st.lists(st.floats(0, 1e7), min_size=1, max_size=4))
def test_an_axis_holds_every_value_and_never_shrinks(values):
    saved, held = chart({"a": 1000}), None
    reach = saved.layout.xaxis.range[1]
    for value in values:
        figure, held = against(chart({"a": value}, saved), saved, held)
        low, high = figure.layout.xaxis.range
        assert low == 0 and high >= max(reach, value)
        assert high == reach or value > 0.85 * reach
        reach = high


def test_a_line_gets_a_dotted_twin_unless_its_axis_means_something_else():
    def line(top, unit):
        return style.figure(
            [{"type": "scatter", "mode": "lines", "x": [0, 1], "y": [0, top]}], yaxis=style.titled(unit)
        )

    figure, _ = against(line(5, "kWh"), line(10, "kWh"))
    assert [each.y for each in figure.data] == [(0, 5), (0, 10)] and figure.layout.yaxis.range == (0, 10.5)
    assert len(against(line(5, "MWh"), line(10, "kWh"))[0].data) == 1
