import numpy as np
import pytest

from engine.case.validate import validated
from engine.files.read import load_sample
from engine.methods.names import DEFAULT_METHOD
from engine.methods.solver import Solver
from engine.views.costs.by_feeder import feeders_of
from engine.workspace.study import Study
from pages.common import controls
from tests.pages.driver import Dashboard
from tests.support.networks import feeders

CASE = validated(feeders(600))  # B0, B200 and B400 each head 200 branches and 100 points
SEARCH = "Find a point, branch or node"


def test_a_small_case_is_shown_whole():
    assert feeders_of(Solver(load_sample("rural_feeder")), DEFAULT_METHOD) is None


def test_a_feeder_bears_the_cost_of_its_own_points():
    found = feeders_of(Solver(CASE), DEFAULT_METHOD)
    by_hand = found.result.delivery_points["eic"].to_numpy().reshape(3, 100).sum(axis=1)
    assert found.ranking["id"].tolist() == [f"B{200 * place}" for place in np.argsort(-by_hand)]
    assert found.ranking["eic"].tolist() == pytest.approx(sorted(by_hand, reverse=True))
    assert set(found.points("B200")["id"]) == {f"P{each}" for each in range(100, 200)}
    assert set(found.branches("B200")["id"]) - {"B600", "B601"} == {f"B{each}" for each in range(200, 400)}
    assert [found.holding(name) for name in ("P299", "B399", "N0", "P")] == ["B400", "B200", "B0", None]


def test_search_reaches_a_feeder_beyond_the_list_and_leads_to_its_diagram(monkeypatch):
    monkeypatch.setattr(controls, "MOST_OPTIONS", 1)
    cheapest = feeders_of(Solver(CASE), DEFAULT_METHOD).ranking["id"].iloc[-1]
    board = Dashboard()
    board.session.studies["own"], board.session.current = Study(CASE), "own"
    board.view("open Look into a feeder, or find a point or branch", True)
    assert "Feeders that lose most" in board.text
    assert "is number 1 of 3" in board.text
    assert "named “nowhere”" in board.set("text_input", SEARCH, "nowhere").text
    assert f"“{cheapest}” is number 3 of 3" in board.set("text_input", SEARCH, f"N{cheapest[1:]}").text
    assert board.press("See its diagram").widget("selectbox", "Feeder, costliest first").value == cheapest
    assert "What are we studying?" in board.text


def test_a_long_simulation_waits_to_be_asked_for(monkeypatch):
    monkeypatch.setattr("engine.views.regulation.section._QUICK_ROWS", 0)
    board = Dashboard(page="investments", years=100).view("investments tab", "Who pays")
    assert "would choose" not in board.text
    assert "would choose" in board.press("Start the simulation").text
    assert "only when you ask" in board.slide("Duration", 120.0).text
