import pytest
from streamlit.testing.v1 import AppTest

from engine.methods.solver import Solver
from pages.common import controls
from tests.pages.driver import Dashboard


def editor(case):
    return Dashboard(case, "investments").view("investments tab", "Alternatives")


def create(page, name="Mine"):
    for kind, label, value in (("text_input", "Name", name), ("number_input", "Investment", 1000.0)):
        [each for each in page.app.main.get(kind) if each.label.startswith(label)][-1].set_value(value)
    return page.press("Create")


def add(page, step, fields):
    page.choose("Step", step)
    for label, value in fields.items():
        if isinstance(value, float):
            page.set("number_input", label, value)
        elif label.startswith("Name"):
            page.set("text_input", label, value)
        else:
            page.choose(label, value)
    return page.press("Add the step")


def eic(page, alternative):
    return Solver(page.study.case).run(alternative=alternative).eic


def test_the_forms_rebuild_trondheims_alternatives():
    page = create(editor("trondheim"))
    add(page, "Upgrade a switch to a breaker", {"Switch": "L18a"})
    assert eic(page, "mine") == pytest.approx(eic(page, "breaker"))
    page.press("Remove")
    line = {"From": "Station", "To": "\tnew", "Name of the node": "Lateral", "Type": "cable", "Length, km": 0.52}
    add(page, "Add a line", line)
    assert "Fill in “Switching time, h”" in page.text
    add(page, "Add a line", {"Switching time, h": 0.883})  # the rest is still there
    add(page, "Reconnect a line", {"Line": "L18", "Its end at": "N2", "Moves to": "Lateral"})
    assert eic(page, "mine") == pytest.approx(eic(page, "new_cable"))
    assert "Net benefit: +" in page.text


def test_a_copy_with_a_tie_is_the_feeders_reserve():
    page = editor("four_load_feeder").choose("Alternative to edit", "disconnectors").press("Copy")
    add(page, "Add a tie", {"From": "J4", "To": "Neighbour", "Type": "\tnone", "Switching time, h": 0.5})
    assert eic(page, "fuses_and_disconnectors_copy") == pytest.approx(eic(page, "reserve"))
    page.widget("text_input", "Name").set_value("Renamed")
    page.press("Save the changes")
    assert page.study.case.alternatives["fuses_and_disconnectors_copy"] == "Renamed"
    assert "Renamed" not in page.press("Delete").study.case.alternatives.values()


def test_a_case_without_alternatives_gets_its_first():
    page = create(Dashboard("line_and_cable", "investments"), " ")
    assert "Give the alternative a name" in page.text
    assert page.app.number_input[0].value == 1000
    create(page)
    assert page.widget("selectbox", "Step").options == ["Change an event", "Remove an event", "Add local generation"]
    add(page, "Change an event", {"Failures a year": 0.0})
    assert eic(page, "mine") < eic(page, "existing")


def test_every_step_is_drawn_and_names_are_typed_among_many(monkeypatch):
    page = editor("trondheim")
    for most in (controls.MOST_OPTIONS, 3):
        monkeypatch.setattr(controls, "MOST_OPTIONS", most)
        for step in page.widget("selectbox", "Step").options:
            page.choose("Step", step)
    page.choose("Step", "Add a switch").set("text_input", "Line", "L188")
    assert 'There is no line "L188". Did you mean "L18"?' in page.text
    assert page.set("text_input", "Line", "L18").widget("selectbox", "At the end").options == ["N2", "N18"]


def test_the_starter_opens_a_case():
    page = Dashboard()
    page.app = AppTest.from_string("from pages.sections.case import starter\nstarter.draw()", default_timeout=60)
    page.run().choose("Kind of customer", "commercial").set("toggle", "Typical time profiles", False)
    for label, value in {"Average load, kW": 100.0, "Interruptions a year": 2.0, "Mean duration, h": 4.0}.items():
        page.set("number_input", label, value)
    assert "Fill in the price factor" in page.set("text_input", "Currency", "EUR").press("Build the case").text
    page.set("number_input", "Price factor", 0.2).press("Build the case")
    assert eic(page, "existing") == pytest.approx(2 * 100 * 4 * 40.4 * 0.2)


def test_the_starters_country_sets_its_sectors_and_money():
    page = Dashboard()
    page.app = AppTest.from_string("from pages.sections.case import starter\nstarter.draw()", default_timeout=60)
    page.run().choose("Country", "United States").choose("Kind of customer", "us_large_business")
    assert "Costs in USD of 2013. Second-hand" in page.set("toggle", "Typical time profiles", False).text
    for label, value in {"Average load, kW": 100.0, "Interruptions a year": 2.0, "Mean duration, h": 4.0}.items():
        page.set("number_input", label, value)
    assert eic(page.press("Build the case"), "existing") == pytest.approx(2 * 100 * 4 * 12.1)
