"""Rules for events and for the network."""

from collections.abc import Iterator

import numpy as np

from engine.arrays import lookup
from engine.case.case import Case
from engine.case.problems import Problem, hint, listed, quoted
from engine.case.rules.declared import conflicts, repeats
from engine.case.rules.unapplied import unapplied
from engine.case.supply.common_bus import bus_units
from engine.case.supply.network import Network


def events_agree(case: Case) -> Iterator[Problem]:
    events, fix = case["events"], "Rows of one event must agree; give another failure its own id."
    yield from conflicts(events, "rate_per_year", fix, events.given("rate_per_year"))
    yield from conflicts(events, "failure_profile", fix, events.given("id"))
    yield from repeats(events, ("id", "delivery_point"), "An event hits a point once; remove or rename one.")


def types_have_rates(case: Case) -> Iterator[Problem]:
    types, branches = case["component_types"], case["branches"]
    rates = (f"{stem}_per_{unit}" for stem in ("rate", "temporary", "planned") for unit in ("km_year", "year"))
    unrated = ~np.any([types.given(column) for column in rates], axis=0)
    if unrated.any():  # a type is sound without a rate if all its branches have their own
        without_own_rate = ~branches.given("rate_per_km_year") & ~branches.given("rate_per_year")
        with_law = lookup(branches["type"], types["id"][types.given("life_law")]) >= 0
        without_own_rate &= ~(with_law & branches.given("installed_year"))  # the law then gives it
        users = np.concatenate([branches["type"][without_own_rate], case["busbars"]["type"]])
        unrated &= (lookup(types["id"], users) >= 0) | (
            (lookup(types["id"], branches["type"]) < 0) & ~types.given("life_law")
        )
    message = "No failure rate is given. Fill in rate_per_km_year or rate_per_year"
    yield from types.problems(unrated & ~types.given("life_law"), "rate_per_km_year", f"{message}.")
    message += ", or give all its branches an installed_year so that its life law gives their rates."
    yield from types.problems(unrated & types.given("life_law"), "rate_per_km_year", message)
    untimed = (types["planned_per_km_year"] + types["planned_per_year"] > 0) & ~types.given("planned_h")
    yield from types.problems(untimed, "planned_h", "Planned outages need a length. Fill it in.")
    unmeasured = ~branches.given("length_km") & ~branches.given("rate_per_km_year")
    unmeasured[unmeasured] = lookup(branches["type"][unmeasured], types["id"][types["rate_per_km_year"] > 0]) >= 0
    yield from branches.problems(
        unmeasured, "length_km", lambda i: f"The type {quoted(branches['type'][i])} fails per km. Fill in the length."
    )


def own_rates_are_complete(case: Case) -> Iterator[Problem]:
    branches, types = case["branches"], case["component_types"]
    per_km, per_year, timed = (branches.given(name) for name in ("rate_per_km_year", "rate_per_year", "repair_h"))
    if not (per_km | per_year | timed).any():
        return
    typeless, unmeasured = ~branches.given("type"), (branches["rate_per_km_year"] > 0) & ~branches.given("length_km")
    fails = (branches["rate_per_km_year"] > 0) | (branches["rate_per_year"] > 0)
    yield from branches.problems(unmeasured, "length_km", "This branch fails per km. Fill in the length.")
    message = "This branch has a failure rate and no type. Fill in its repair time, or give it a type."
    yield from branches.problems(typeless & fails & ~timed, "repair_h", message)
    message = (
        "This has no effect on a branch with no type and no failure rate. Fill in rate_per_year or rate_per_km_year."
    )
    yield from branches.problems(typeless & timed & ~per_km & ~per_year, "repair_h", message, warning=True)
    for own, other in (("rate_per_year", "rate_per_km_year"), ("rate_per_km_year", "rate_per_year")):
        adds = branches.given(own) & ~branches.given(other) & ~typeless
        adds[adds] = lookup(branches["type"][adds], types["id"][(types[other] > 0) & (types[own] == 0)]) >= 0
        message = f"The {other} of its type is added to this. If this is its whole rate, write 0 under {other}."
        yield from branches.problems(adds, own, message, warning=True)


def weather_shares_fit(case: Case) -> Iterator[Problem]:
    for table in (case["component_types"], case["events"]):
        too_many = table["wind_share"] + table["lightning_share"] > 1 + 1e-9
        yield from table.problems(
            too_many, "lightning_share", "With wind_share this is more than 1. Lower one of them."
        )
    for column in ("wind_share", "lightning_share"):
        yield from conflicts(case["events"], column, "Give it once for the event.", case["events"].given(column))


def branches_join_two_nodes(case: Case) -> Iterator[Problem]:
    branches, ends = case["branches"], case.network.end_node
    same = (ends[::2] == ends[1::2]) & branches.given("to_node")
    yield from branches.problems(same, "to_node", "Both ends are the same node. Correct one of them.")


def switches_sit_on_branches(case: Case) -> Iterator[Problem]:
    switches, branches, network = case["switches"], case["branches"], case.network
    on = network.switch_branch

    def no_branch(index: int) -> str:
        name = switches["branch"][index]
        return f"{quoted(name)} is not in branches. Add it there, or correct the name.{hint(name, branches.ids)}"

    def no_end(index: int) -> str:
        ends = " or ".join(quoted(branches[end][on[index]]) for end in ("from_node", "to_node"))
        return f"{quoted(switches['node'][index])} is not an end of {quoted(switches['branch'][index])}. Write {ends}."

    yield from switches.problems((on < 0) & switches.given("branch"), "branch", no_branch)
    yield from switches.problems((on >= 0) & (network.switch_end < 0) & switches.given("node"), "node", no_end)


def points_are_supplied(case: Case) -> Iterator[Problem]:
    points, network = case["delivery_points"], case.network
    codes, ids = points.numbered

    def in_events() -> np.ndarray:
        return (lookup(ids, case["events"]["delivery_point"]) >= 0)[codes]

    if not len(case["branches"]):
        if len(case["events"]) and not len(case["units"]):
            message = "No event hits this point, so it is never interrupted. Add one if that is wrong."
            yield from points.problems(~in_events(), "id", message, warning=True)
        return
    if not len(network.sources):
        yield Problem("sources", "The network has no source. Add the node where supply enters.", column="node")
        return
    node = network.point_nodes(points)[codes]
    yield from points.problems(
        (node >= 0) & (network.tree.place[node] < 0),
        "node",
        lambda i: (
            f"No source reaches {quoted(network.nodes[node[i]])} through closed switches. "
            "Add the missing branch or source, or close a switch."
        ),
    )
    if (node < 0).any() and not len(bus_units(case)):
        named = np.isin(codes, codes[points.given("node")])
        message = "This point is on no node, and no event hits it. Fill in its node."
        yield from points.problems((node < 0) & ~named & ~in_events(), "node", message)


def _branches_between(network: Network, one: int, other: int) -> str:
    """The branches on the tree's path between two places."""
    up, down = network.tree.upward(one), network.tree.upward(other)
    while len(up) > 1 and len(down) > 1 and up[-2] == down[-2]:
        up.pop()
        down.pop()
    branches = network.tree.vertex[up + down[-2::-1]] - len(network.nodes)
    return listed(network.branches["id"][branches[branches >= 0]])


def loops_are_meant(case: Case) -> Iterator[Problem]:
    """One warning that names a loop, since it may be a forgotten open point."""
    network, branches = case.network, case["branches"]
    place, loops = network.tree.place, len(network.loop_ends) + len(network.joined_sources)
    if not loops or case.setting("meshed"):
        return
    fix = (
        f"The network is studied as meshed{f', with {loops:,} loops' if loops > 1 else ''}. If that is meant, "
        "set meshed to yes in study; if not, open a switch in each loop."
    )
    if len(network.loop_ends):
        end = network.loop_ends[0]
        path = _branches_between(network, place[network.end_branch[end]], place[network.end_node[end]])
        message = f"These branches form a closed loop: {path}. {fix}"
        yield Problem("branches", message, int(branches.rows[end // 2]), "id", warning=True)
        return
    node = network.joined_sources[0]
    top = network.tree.upward(place[node])[-1]
    message = (
        f"{quoted(network.nodes[node])} and the source {quoted(network.nodes[network.tree.vertex[top]])} are "
        f"joined in a closed loop by {_branches_between(network, place[node], top)}. {fix}"
    )
    rows = case["sources"].rows[case["sources"]["node"] == network.nodes[node]]
    yield Problem("sources", message, int(rows[0]) if len(rows) else None, "node", warning=True)


def busbars_have_rates(case: Case) -> Iterator[Problem]:
    busbars, types = case["busbars"], case["component_types"]
    if not len(busbars):
        return
    per_km = types["id"][(types["rate_per_km_year"] > 0) & ~types.given("rate_per_year")]
    message = "This type fails only per km, and a busbar has no length. Give the type a rate_per_year."
    yield from busbars.problems(lookup(busbars["type"], per_km) >= 0, "type", message)
    message = "A branch has this name too, so results could not tell their failures apart. Rename one of them."
    yield from busbars.problems(lookup(busbars["node"], case["branches"]["id"]) >= 0, "node", message)


def failing_switches_have_own_names(case: Case) -> Iterator[Problem]:
    switches = case["switches"]
    if (failing := switches["active_per_year"] > 0).any():
        message = "A branch has this name too, so results count this switch's faults as that branch's. Rename one."
        shared = failing & (lookup(switches["id"], case["branches"]["id"]) >= 0)
        yield from switches.problems(shared, "id", message, warning=True)


def common_modes_agree(case: Case) -> Iterator[Problem]:
    modes, fix = case["common_modes"], "Rows of one cause must agree; give another cause its own id."
    if not len(modes):
        return
    for column in ("rate_per_year", "repair_h"):
        yield from conflicts(modes, column, fix, modes.given(column))
    yield from repeats(modes, ("id", "branch"), "A cause takes a branch out once; remove one.")
    taken = lookup(modes["id"], np.concatenate([case["branches"]["id"], case["busbars"]["node"]])) >= 0
    yield from modes.problems(taken, "id", "A branch or busbar has this name too. Give the cause another.")


def inputs_apply(case: Case) -> Iterator[Problem]:
    return (Problem("", message, warning=True) for message in unapplied(case))


RULES = (
    events_agree,
    types_have_rates,
    own_rates_are_complete,
    weather_shares_fit,
    branches_join_two_nodes,
    switches_sit_on_branches,
    points_are_supplied,
    loops_are_meant,
    busbars_have_rates,
    failing_switches_have_own_names,
    common_modes_agree,
    inputs_apply,
)
