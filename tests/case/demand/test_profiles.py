import numpy as np
import pytest

from engine.case.demand.profiles import SHAPE, Profile

WEEK = Profile({"weekday": np.array([3, 3, 3, 3, 1, 1, 0.0])})  # its mean is 2


def test_a_slot_is_the_product_of_its_axes_and_a_missing_axis_is_flat():
    slots = Profile(WEEK.given | {"hour": np.arange(24.0)}).slots().reshape(SHAPE)
    assert slots[:, 1, 5].tolist() == [15] * 12


@pytest.mark.parametrize(
    ("strength", "role", "values"),
    [
        (0, "load", [2] * 7),
        (0, "duration", [1] * 7),
        (0.5, "cost", [2.5] * 4 + [1.5, 1.5, 1]),
        (2, "failure", [3.5] * 4 + [0] * 3),
        (2, "duration", [5] * 4 + [1, 1, 0]),
    ],
)
def test_strength(strength, role, values):
    assert WEEK.at_strength(strength, role).axis("weekday") == pytest.approx(values)


@pytest.mark.parametrize(("hours", "peaks"), [(2, {1: 1}), (-1, {22: 1}), (0.25, {23: 0.75, 0: 0.25})])
def test_a_shift_moves_the_hours_later_round_the_clock(hours, peaks):
    moved = Profile({"hour": np.eye(24)[23]}).shifted(hours).axis("hour")
    assert moved == pytest.approx([peaks.get(hour, 0) for hour in range(24)])


def test_editing_a_value_leaves_the_original():
    assert WEEK.with_value("weekday", 7, 9).axis("weekday")[6] == 9
    assert WEEK.axis("weekday")[6] == 0
