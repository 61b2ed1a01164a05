"""Peaking units, against Levi's Example 14 and the Markov chain itself."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from engine import Scenario, run
from engine.methods.names import METHODS
from engine.outages.adequacy.fleet import unit_group
from tests.outages.adequacy.systems import numbers
from tests.support.builders import branch, build, point, problems

PEAKER = {"id": "G", "capacity_kw": 200, "unavailability": 1 / 11, "repair_h": 100, "duty_h": 10, "idle_h": 50}


def chain(rates, repair_h, duty_h, idle_h, start_failure):
    """By outage state, its chance given that the unit is needed. States are (needed, 0 for up or 1 + the outage)."""
    size = len(rates) + 1
    flow = np.zeros((2, size, 2, size))
    for state in range(size):
        flow[1, state, 0, state], flow[0, state, 1, state] = 1 / duty_h, 1 / idle_h
    flow[0, 0, 1, :2] = np.array([1 - start_failure, start_failure]) / idle_h
    flow[1, 0, 1, 1:] = rates
    flow[0, 1:, 0, 0] = flow[1, 1:, 1, 0] = 1 / np.array(repair_h)
    flow = flow.reshape(2 * size, -1)
    balance = np.vstack([(flow - np.diag(flow.sum(axis=1))).T[1:], np.ones(2 * size)])
    needed = np.linalg.solve(balance, np.eye(2 * size)[-1])[size:]
    return needed[1:] / needed.sum()


@pytest.mark.parametrize(
    ("start_failure", "duty_h", "idle_h", "expected", "within"),
    [
        (0, 10, "1 5 10 50 100", ".083402 .063444 .049774 .022556 .016393", 5e-7),
        (0.05, 10, "1 5 10 50 100", ".354179 .292343 .243542 .125874 .094488", 5e-7),
        (0, 20, "5 10 50 100", ".075 .064 .036 .028", 5e-4),  # as printed
    ],
)
def test_example_14(start_failure, duty_h, idle_h, expected, within):
    units = (PEAKER | {"duty_h": duty_h, "idle_h": each, "start_failure": start_failure} for each in numbers(idle_h))
    assert [unit_group(each, [], 1, 1).states[0][1] for each in units] == approx(numbers(expected), abs=within)


@settings(max_examples=40, derandomize=True, deadline=None)
@given(*[st.floats(0.5, 200)] * 4, st.floats(0, 0.3), st.floats(0.1, 3), st.floats(0.1, 3))
def test_a_derated_peaking_unit_follows_the_chain(duty_h, idle_h, repair_h, derated_h, fails, rate, duration):
    unit = PEAKER | {"unavailability": 0.1, "repair_h": repair_h, "duty_h": duty_h, "idle_h": idle_h}
    derated = [{"lost_kw": 50, "probability": 0.2, "repair_h": derated_h}]
    found = unit_group(unit | {"start_failure": fails}, derated, rate, duration).states
    hours = np.array([repair_h, derated_h])
    expected = chain(rate * np.array([0.1, 0.2]) / 0.7 / hours, duration * hours, duty_h, idle_h, rate * fails)
    assert [state[1] for state in found] == approx(expected, rel=1e-8)
    assert [state[2] for state in found] == approx(expected / hours / duration, rel=1e-8)


def supplied_by(unit, on_node):
    if not on_node:
        return build(units=[unit], events=[])
    return build(
        units=[unit | {"node": "S"}],
        branches=[branch("L", "S", "A", length_km=0)],
        sources=[{"node": "S", "capacity_kw": 0}],
        delivery_points=[point(node="A")],
    )


@pytest.mark.parametrize("on_node", [False, True])
@pytest.mark.parametrize("method", METHODS)
def test_every_method_sees_the_chance_of_being_out_when_needed(method, on_node):
    case = supplied_by(PEAKER | {"start_failure": 0.05}, on_node)
    if method == "fuzzy":  # its ends are 0.8 and 1.2 times the rates and the times, and 0.95 and 1.05 times the load
        ends = [chain([0.001 * by], [100 * by], 10, 50, 0.05 * by)[0] * load for by, load in ((0.8, 0.95), (1.2, 1.05))]
        assert run(case, method).eens_kwh == approx(np.mean(ends) * 876_000)
        return
    found = run(case, method, years=2000)
    error = found.details.get("standard_error", {}).get("eens_kwh", 0)
    assert found.eens_kwh == approx(0.125874 * 876_000, abs=0.5 + 4 * error)


@pytest.mark.parametrize("on_node", [False, True])
def test_a_unit_whose_only_fault_is_to_start_follows_the_scenario(on_node):
    case = supplied_by(PEAKER | {"unavailability": 0, "start_failure": 0.05}, on_node)
    found = run(case, scenario=Scenario().set("failure_rate", 2, "G").set("duration", 0.5))
    assert found.eens_kwh == approx(chain([0], [50], 10, 50, 0.1)[0] * 876_000)
    assert not [each for each in found.warnings if "does not apply" in each or "Nothing" in each]


def test_half_a_duty_is_named():
    (problem,) = problems(units=[PEAKER | {"idle_h": None}])
    assert (problem.table, problem.row, problem.column) == ("units", 2, "idle_h")
    lone = PEAKER | {"idle_h": None, "duty_h": None, "start_failure": 0.1}
    assert {each.column for each in problems(units=[lone])} == {"duty_h", "idle_h"}
