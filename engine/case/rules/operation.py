"""Rules for temporary faults, planned work, remote control and limited ties."""

from collections.abc import Iterator

from engine.arrays import lookup
from engine.case.case import Case
from engine.case.problems import Problem
from engine.case.rules.declared import conflicts


def switch_columns_apply(case: Case) -> Iterator[Problem]:
    switches = case["switches"]
    if not len(switches):
        return
    closed, given = ~switches["open"], switches.given
    message = "Only a breaker recloses. Leave this blank, or make the kind breaker."
    yield from switches.problems(given("reclosing_h") & (switches["kind"] != "breaker"), "reclosing_h", message)
    message = "Remote control is slower than switching by hand. Give the time by hand as switching_h."
    yield from switches.problems(switches["remote_h"] > switches["switching_h"], "remote_h", message)
    message = "This has no effect without remote control. Fill in remote_h."
    yield from switches.problems(
        (switches["remote_failure"] > 0) & ~given("remote_h"), "remote_failure", message, warning=True
    )
    idle = (switches["clearing_failure"] > 0) & (switches["kind"] == "disconnector")
    message = "This has no effect on a disconnector, which never trips. Leave it blank, or correct the kind."
    yield from switches.problems(idle, "clearing_failure", message, warning=True)
    message = "This has no effect on a closed switch; it is for ties. Leave it blank."
    for column in ("transfer_failure", "capacity_kw"):
        yield from switches.problems(given(column) & closed, column, message, warning=True)


def rates_per_km_have_lengths(case: Case) -> Iterator[Problem]:
    types, branches = case["component_types"], case["branches"]
    for column in ("temporary_per_km_year", "planned_per_km_year"):
        if len(named := types["id"][types[column] > 0]):
            unmeasured = ~branches.given("length_km")
            unmeasured[unmeasured] = lookup(branches["type"][unmeasured], named) >= 0
            yield from branches.problems(unmeasured, "length_km", f"Its type has a {column}. Fill in the length.")


def planned_events_agree(case: Case) -> Iterator[Problem]:
    events = case["events"]
    for column in ("planned", "planned_cost_factor"):
        yield from conflicts(events, column, "Rows of one event must agree.", events.given(column))
    if events.given("planned_cost_factor").any():
        idle = events.given("planned_cost_factor") & (lookup(events["id"], events["id"][events["planned"]]) < 0)
        message = "This has no effect on an event that is not planned. Write yes under planned."
        yield from events.problems(idle, "planned_cost_factor", message, warning=True)


RULES = (switch_columns_apply, rates_per_km_have_lengths, planned_events_agree)
