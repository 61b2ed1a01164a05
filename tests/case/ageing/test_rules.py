import pytest

from engine import CaseError, compare
from tests.support.builders import alternative, change
from tests.support.planning import TODAY, one_asset

TWO = {
    "alternatives": [alternative("A"), alternative("B", start_year=3), alternative("C")],
    "changes": [change("set", "branches", "L", "repair_h", 1, each) for each in "ABC"],
}


def rule(project, kind, other=None, year=None):
    return {"project": project, "rule": kind, "other": other, "year": year}


def ruled(*rules):
    return TWO | {"plan_rules": list(rules)}


def likely(**chances):
    return [{"scenario": name, "parameter": "probability", "value": value} for name, value in chances.items()]


@pytest.mark.parametrize(
    ("given", "place", "words"),
    [
        ({"age": -1}, ("branches", 2, "installed_year"), "2027 is after the study's year, 2026"),
        ({"kind": {"life_shape": None}}, ("component_types", 2, "life_shape"), "needs this"),
        ({"kind": {"life_law": "cnaim"}}, ("component_types", 2, "cnaim_k"), "needs this"),
        ({"kind": {"life_mode": "end_of_life", "life_basis": "km"}}, ("component_types", 2, "life_basis"), "whole"),
        ({"kind": {"life_basis": "km"}, "own": {"length_km": None}}, ("branches", 2, "length_km"), "each km"),
        ({"own": {"length_km": 2}}, ("component_types", 2, "life_basis"), "Write km"),
        ({"own": {"installed_year": None}}, ("component_types", 2, "rate_per_km_year"), "give all its branches an"),
        ({"own": {"health_collar": 8, "health_cap": 6}}, ("branches", 2, "health_collar"), "above health_cap"),
        (
            {"alternatives": [alternative()], "changes": [change("set", "branches", "L", "installed_year", 2030)]},
            ("changes", 2, "value"),
            "comes into service in 2026",
        ),
        (
            ruled(rule("A", "needs", "B"), rule("B", "needs", "L"), rule("L", "needs", "A")),
            ("plan_rules", 4, "other"),
            "in a circle",
        ),
        (ruled(rule("A", "needs", "A")), ("plan_rules", 2, "other"), "itself"),
        (ruled(rule("A", "needs", "Z")), ("plan_rules", 2, "other"), "no alternative or branch"),
        (ruled(rule("A", "fixed")), ("plan_rules", 2, "year"), "needs it"),
        (ruled(rule("A", "fixed", year=2020)), ("plan_rules", 2, "year"), "calendar year from 2026"),
        (ruled(rule("B", "fixed", year=2)), ("plan_rules", 2, "year"), "before its start_year"),
        (ruled(rule("A", "fixed", year=1), rule("A", "fixed", year=2027)), ("plan_rules", 3, "year"), "row 2"),
        (ruled(rule("A", "needs", "C"), rule("C", "excludes", "A")), ("plan_rules", 2, "rule"), "row 3"),
        (ruled(rule("L", "never")) | {"kind": {"replacement_cost": None}}, ("plan_rules", 2, "project"), "cannot be"),
        ({"budgets": [{"year": 2, "budget": 1}, {"year": 2027, "budget": 2}]}, ("budgets", 3, "year"), "already"),
        ({"scenarios": likely(Wet=0.7, Dry=0.4)}, ("scenarios", 3, "value"), "add up to 1.1"),
    ],
)
def test_bad_input_is_named_with_its_row(given, place, words):
    with pytest.raises(CaseError) as error:
        one_asset(**given)
    assert [((each.table, each.row, each.column), words in each.message) for each in error.value.problems] == [
        (place, True)
    ]


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"rate": 0.01}, "scaled down to that rate"),
        ({"rate": 1, "own": {"installed_year": None}}, "with no year it does not age"),
        ({"rate": 1, "kind": dict.fromkeys(("life_law", "life_scale_years", "life_shape"))}, "has no life_law"),
        (
            {"rate": 1, "own": {"installed_year": None}, "alternatives": [alternative()]}
            | {"changes": [change("set", "branches", "L", "installed_year", TODAY)]},
            "a new one saves nothing",
        ),
        ({"own": {"health_cap": 7}}, "no effect without"),
        (ruled(rule("A", "needs", "C")), "Only a plan builds both"),
    ],
)
def test_an_appraisal_says_what_it_does_not_apply(given, words):
    assert any(words in each for each in compare(one_asset(**given)).warnings)


def test_a_case_with_ages_keeps_the_year_in_which_it_was_made():
    assert one_asset(study={"study_year": None}, age=TODAY - 1990).setting("study_year") >= 2025
