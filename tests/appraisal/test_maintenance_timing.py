import pytest

from engine import CaseError
from engine.appraisal.maintenance_timing import PlannedOutage, cost_by_start
from engine.methods.solver import Solver
from engine.views.profiles.maintenance import maintenance_section
from tests.pages.driver import Dashboard
from tests.support.builders import build, damage, event, point, profile


def shop(**more):
    """100 kW at 00:00 and 50 kW otherwise; 2 per kW at once, 10 after 1 h and 14 after 2 h; Tuesdays cost triple."""
    return Solver(
        build(
            delivery_points=[point(**more), point("Q", peak_kw=200)],
            events=[event(), event("F", "Q")],
            sectors=[{"id": "shop", "load_profile": "load", "cost_profile": "cost"}],
            profiles=[profile("load", "hour", [1] + [0.5] * 23), profile("cost", "weekday", [1, 3, 1, 1, 1, 1, 1])],
            damage_functions=damage("shop", (0, 2), (1, 10), (2, 14)),
        )
    )


@pytest.mark.parametrize(("scope", "times"), [({"point": "P"}, 1), ({"cause": "F"}, 2), ({}, 3)])
def test_cost_accrues_hour_by_hour(scope, times):
    cost = cost_by_start(shop().model(), PlannedOutage(1.5, **scope)) / times
    assert cost[:, 0, 23] == pytest.approx([50 * 10 + 100 * 3 * 2] * 12)
    assert cost[:, 6, 23] == pytest.approx([50 * 10 + 100 * 2] * 12)


@pytest.mark.parametrize("scope", [{"point": "P"}, {"cause": "E"}])
def test_local_generation_leaves_only_the_rest(scope):
    cost = cost_by_start(shop(local_generation_kw=60).model(), PlannedOutage(2, **scope))
    assert cost[4, 0, [0, 5, 23]] == pytest.approx([40 * 10, 0, 40 * 3 * 4])


def test_working_hours_hold_the_whole_job_if_they_can():
    assert PlannedOutage(2.5, working_hours=(7, 17)).allowed().sum() == 12 * 5 * 8
    assert PlannedOutage(11, working_hours=(7, 17)).allowed().sum() == 12 * 5 * 10


def test_the_sentence_compares_the_allowed_starts():
    section = maintenance_section(shop(), PlannedOutage(1, "P", working_hours=(7, 17)))
    assert "cheapest from 07:00 on a Monday in January: 500" in section.answer
    assert "average start, 700" in section.details[0]
    assert "07:00 on a Tuesday in January: 1,500" in section.details[0]


@pytest.mark.parametrize("job", [{"hours": 0}, {"point": "X"}, {"cause": "X"}, {"working_hours": (9, 9)}])
def test_a_faulty_job_is_refused(job):
    with pytest.raises(CaseError):
        cost_by_start(shop().model(), PlannedOutage(**job))


def test_the_tab_keeps_to_the_working_day(data_folder):
    board = Dashboard(page="profiles").view("profiles tab", "Maintenance").choose("What is out", "cause")
    board.set("toggle", "Working hours only", True).slide("Working day", (8, 12))
    assert "is cheapest from 08:00" in board.text
