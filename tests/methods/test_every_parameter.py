"""Every scenario parameter, in every method and kind of case: it changes the result, or the result says it does not."""

from functools import cache

import pytest

import engine
from engine import Scenario
from engine.appraisal.cost_benefit import compare
from engine.appraisal.robustness import sweep
from engine.case.schema import CORNERS, PARAMETERS
from engine.case.schema.plan import PLAN_KEYS
from engine.methods.simulation.run import Effort
from engine.methods.solver import Solver
from engine.views.scenarios.charts import scenario_matrix_chart
from engine.views.scenarios.sentences import robustness, settings_not_applied
from tests.support.builders import alternative, branch, build, change, damage, event, point, profile, switch

TIMED = {"failure_profile": "faults", "duration_profile": "repairs"}
LINE = {"id": "part", "rate_per_year": 2, "repair_h": 4} | TIMED
STORMY = {"wind_share": 0.4, "lightning_share": 0.3}
UNIT = {"id": "part", "capacity_kw": 60, "unavailability": 0.05, "repair_h": 10, "count": 2}
TWINS = [branch(name, "S", "P", "part") | {"rating_kw": 60} for name in ("L1", "L2")]
FEEDER = {
    "branches": [branch("L1", "S", "P", "part"), branch("T", "S", "P", None)],
    "switches": [switch("L1", "S", "breaker"), switch("L1", "P"), switch("T", "P", open=True, capacity_kw=70)],
}
KINDS = {
    "events": {"events": [event("part", rate_per_year=2, **TIMED)]},
    "events in storms": {"events": [event("part", rate_per_year=2, capacity_kw=20, **TIMED, **STORMY)]},
    "feeder": FEEDER | {"component_types": [LINE | STORMY]},
    "rated mesh": {"branches": TWINS, "component_types": [LINE], "study": {"meshed": True}},
    "common bus": {"units": [UNIT], "events": []},
    "units on a node": {
        "branches": [branch("L", "S", "P", None)],
        "sources": [{"node": "S", "capacity_kw": 0}],
        "units": [UNIT | {"node": "S"}],
    },
}
TARGETS = {
    "causes": ["", "part", "spare"],
    "sectors": ["", "shop", "idle"],
    "alternatives": ["", "A"],
    "profiles": ["", "load", "cost", "faults", "repairs", "unused"],
    "profile values": [f"{name}:hour:12" for name in ("load", "cost", "faults", "repairs", "unused")],
    "variables": ["failure_rate", "duration", "load", "cost", "investment"],
    "drawn variables": ["duration", "load", "cost"],
}
VALUES = dict(zip(CORNERS, (0.2, 0.97, 1.02, 5), strict=True)) | {
    "profile_shift": 3,
    "profile_swap": "other",
    "profile_value": 0.1,
    "distribution": "lognormal",
    "risk_index": "lole_h",
    "horizon_years": 3,
    "wind_excess_cap": 2,
    "load_during_outage": "followed",
    "weather": "off",
}


@cache
def case_of(kind):
    tables = dict(KINDS[kind])
    rising = [0.4 + 0.025 * hour for hour in range(24)]
    shapes = {"load": rising, "cost": rising[::-1], "faults": [1, 3] * 6 + [2] * 12, "repairs": [0.5] * 12 + [1.5] * 12}
    spare = {"id": "spare", "rate_per_year": 1, "repair_h": 1}
    return build(
        {"horizon_years": 2} | tables.pop("study", {}),
        component_types=[*tables.pop("component_types", []), spare],
        delivery_points=[point()],
        sectors=[{"id": "shop", "load_profile": "load", "cost_profile": "cost"}, {"id": "idle"}],
        damage_functions=damage("shop", (0, 5), (1, 20), (4, 30), (100, 1000)) + damage("idle", (1, 1), (2, 2)),
        profiles=[profile(name, "hour", own) for name, own in shapes.items()]
        + [profile(name, "hour", [0.9] * 6 + [0.6] * 18) for name in ("other", "unused")],
        alternatives=[alternative()],
        changes=[change("set", "delivery_points", "P", "peak_kw", 90)],
        **tables,
    )


def settings():
    for name, column in PARAMETERS.items():
        if name in ("description", "probability") or column in PLAN_KEYS:  # those of a plan have tests of their own
            continue
        if name in VALUES:
            value = VALUES[name]
        else:
            value = column.choices[-1] if column.choices else 0.6 * column.default if column.default else 0.07
        for target in TARGETS.get(column.refers, [""]):
            if target or name != "profile_swap":
                yield name, value, target


def numbers(content):
    """Every number of some JSON, to nine digits, so that rounding is no change."""
    if isinstance(content, dict):
        return [numbers(value) for key, value in content.items() if key != "warnings"]
    if isinstance(content, list):
        return list(map(numbers, content))
    return f"{content + 1e-7:.9g}" if isinstance(content, float) else content


@pytest.mark.parametrize("method", engine.METHODS)
@pytest.mark.parametrize("kind", KINDS)
def test_a_setting_changes_the_result_or_is_named(kind, method):
    base, silent, false = Solver(case_of(kind), effort=Effort(100)), [], []
    for asked in (lambda solver: solver.run(method), lambda solver: compare(solver, method)):
        before = numbers(asked(base).to_json())
        for name, value, target in settings():
            found = asked(base.in_scenario(Scenario().set(name, value, target)))
            said = [each for each in found.warnings if f"the scenario's {name}" in each]
            changed = numbers(found.to_json()) != before
            silent += [(type(found).__name__, name, target)] * (not changed and not said)
            false += [(type(found).__name__, name, target)] * (changed and any("not apply" in each for each in said))
    assert not silent + false, f"Silent: {silent}; applied after all: {false}"


def test_the_grid_marks_a_scenario_that_the_method_ignores():
    crews = Scenario().set("crew_night", 2).set("description", "Slow nights")
    scenarios = {"Base": Scenario(), "Crews": crews, "Both": crews.set("cost", 2), "Dear": Scenario().set("cost", 2)}
    solver = Solver(case_of("feeder"), effort=Effort(20))
    found = sweep(solver, scenarios, "time-correlated")
    assert found.labels == ["Base", "Crews (not applied)", "Both (partly applied)", "Dear"]
    assert list(scenario_matrix_chart(found, "npv", "").layout.yaxis.ticktext) == found.labels
    assert "3" in (said := robustness(found))[0] and "cannot apply “Crews”" in said[1]
    assert sweep(solver, scenarios, "chronological").labels == list(scenarios)
    assert "“Crews” and “Both”" in settings_not_applied(solver, scenarios, ["fuzzy"])
