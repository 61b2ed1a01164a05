"""The form that adds a step to an alternative."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from engine.arrays import Array, lookup
from engine.case import steps
from engine.case.case import Case
from engine.case.problems import CaseError, refusal
from engine.case.table import Record
from engine.views.common.labels import kind_names
from pages.common import controls, show

Step = Callable[[Case], steps.Rows]
_KINDS = {"disconnector": "Disconnector", "breaker": "Breaker", "fuse": "Fuse"}
_WIDTH = 250
_NEW, _NONE = "\tnew", "\tnone"  # no id starts with a tab


@dataclass
class Form:
    """Fields about the case as it is with the earlier steps built. They keep their values while `key` lasts."""

    case: Case
    key: str
    blank: list[str] = field(default_factory=list)  # the required fields that are not filled in

    def choose(self, label: str, options: Mapping[str, str]) -> str:
        return controls.select(label, options, f"{self.key} {label}", width=_WIDTH)

    def text(self, label: str, **more: Any) -> str:
        remembered = controls.remembered(f"{self.key} typed {label}", "")
        return (st.text_input(label, width=_WIDTH, **remembered, **more) or "").strip()

    def name(self, label: str, ids: Array, shown: Callable[[int], str] | None = None, new: str = "") -> str:
        """One of some ids, or `_NEW` if that is offered. Among thousands, it is typed."""
        if len(ids) <= controls.MOST_OPTIONS:
            options = {name: shown(place) if shown else name for place, name in enumerate(ids)}
            return self.choose(label, options | ({_NEW: new} if new else {}))
        if new and st.toggle(new, **controls.remembered(f"{self.key} new {label}", False)):
            return _NEW
        return self.text(label, placeholder=f"Its name, such as {ids[0]}")

    def number(self, label: str, required: bool = True, now: float | None = None, **more: Any) -> Any:
        """None while it is blank. `now` is the value that a blank keeps."""
        more |= {"placeholder": None if now is None else f"Now {now:g}"}
        remembered = controls.remembered(f"{self.key} {label}", None)
        value = st.number_input(label, min_value=0.0, value=None, format="%.12g", width=_WIDTH, **remembered, **more)
        if required and value is None:
            self.blank.append(label)
        return value

    def hours(self, required: bool = True, now: float | None = None) -> Any:
        return self.number("Switching time, h", required, now, help="From the fault until it has been operated.")

    def branch(self) -> str:
        table = self.case["branches"]
        ids, starts, ends = table["id"], table["from_node"], table["to_node"]
        return self.name("Line", ids, lambda at: f"{ids[at]}: {starts[at]} to {ends[at]}")

    def end(self, label: str, branch: str) -> str:
        return self.choose(label, {node: node for node in steps.ends_of(self.case, branch)})

    def node(self, label: str, new: str = "", besides: str = "") -> str:
        nodes = self.case.network.nodes
        return self.name(label, nodes[nodes != besides], new=new)

    def switch(self, among: Array, label: str = "Switch") -> str:
        table = self.case["switches"].take(among)
        kinds, branches, nodes = table["kind"], table["branch"], table["node"]
        return self.name(label, table["id"], lambda at: f"{kinds[at].capitalize()} on {branches[at]} at {nodes[at]}")

    def component_type(self, none: bool, besides: str = "") -> str | Record | None:
        types = self.case["component_types"]
        options = kind_names(name for name in types.ids[: controls.MOST_OPTIONS] if name != besides)
        kind = self.choose("Type", options | {_NEW: "A new type…"} | ({_NONE: "One that never fails"} if none else {}))
        if kind != _NEW:
            return None if kind == _NONE else kind
        row: Record = {"id": self.text("Name of the type")}
        row["rate_per_km_year"] = self.number("Failures per km a year")
        row["repair_h"] = self.number("Repair time, h")
        timed = types["id"][types.given("failure_profile") | types.given("duration_profile")][: controls.MOST_OPTIONS]
        like = self.choose(
            "Time profiles", {name: f"Those of {label}" for name, label in kind_names(timed).items()} | {_NONE: "Flat"}
        )
        model = {} if like == _NONE else steps.row_of(self.case, "component_types", like)
        return row | {column: model.get(column) for column in ("failure_profile", "duration_profile")}

    def length(self, kind: str | Record | None, now: float | None = None) -> Any:
        if kind is None:
            return None
        row = kind if isinstance(kind, dict) else steps.row_of(self.case, "component_types", kind)
        return self.number("Length, km", bool(row.get("rate_per_km_year")) and now is None, now)


def _add_switch(form: Form) -> Step:
    branch = form.branch()
    node, kind = form.end("At the end", branch), form.choose("Kind", _KINDS)
    return partial(steps.add_switch, branch=branch, node=node, kind=kind, switching_h=form.hours())


def _upgrade(form: Form) -> Step:
    switch = form.switch(form.case["switches"]["kind"] != "breaker")
    hours = form.hours(False, steps.row_of(form.case, "switches", switch)["switching_h"])
    return partial(steps.upgrade_to_breaker, switch=switch, switching_h=hours)


def _switching_time(form: Form) -> Step:
    switch = form.switch(np.arange(len(form.case["switches"])))
    hours = form.hours(True, steps.row_of(form.case, "switches", switch)["switching_h"])
    return partial(steps.change_switching_time, switch=switch, switching_h=hours)


def _cable(form: Form) -> Step:
    row = steps.row_of(form.case, "branches", form.branch())
    kind = form.component_type(False, besides=row.get("type", "")) or ""
    return partial(steps.cable_line, branch=row["id"], kind=kind, length_km=form.length(kind, row.get("length_km")))


def _route(form: Form, new: str) -> tuple[dict[str, Any], bool]:
    """The ends, type and length of a new line, and whether its far end is new."""
    start = form.node("From")
    end = form.node("To", f"A new {new}…", besides=start)
    is_new = end == _NEW
    end = form.text(f"Name of the {new}") if is_new else end
    kind = form.component_type(True)
    return {"start": start, "end": end, "kind": kind, "length_km": form.length(kind)}, is_new


def _tie(form: Form) -> Step:
    route, is_new = _route(form, "outside supply")
    show.note("The tie is normally open at its first end.")
    return partial(steps.add_tie, **route, switching_h=form.hours(), new_source=is_new)


def _line(form: Form) -> Step:
    route, is_new = _route(form, "node")
    kind = form.choose("Switch at its start", {"breaker": "Breaker"} | _KINDS | {_NONE: "None"})
    route["switch"] = None if kind == _NONE else (kind, form.hours())
    if not is_new and len(loop := steps.loop_of(form.case, route["start"], route["end"])):
        on_loop = lookup(form.case["switches"]["branch"], loop) >= 0
        ways = ({"opens": "Open a switch"} if on_loop.any() else {}) | {"removes": "Remove a line"}
        way = form.choose("It would close a loop, so", ways)
        route[way] = form.switch(on_loop, "Switch to open") if way == "opens" else form.name("Line to remove", loop)
    return partial(steps.add_line, **route, new_node=is_new)


def _reconnect(form: Form) -> Step:
    branch = form.branch()
    node = form.end("Its end at", branch)
    return partial(steps.move_end, branch=branch, node=node, new_node=form.node("Moves to", besides=node))


def _generation(form: Form) -> Step:
    point = form.name("Delivery point", form.case["delivery_points"].ids)
    power = form.number("Power, kW", help="It runs on through an outage, and adds to what is there.")
    return partial(steps.add_generation, point=point, power_kw=power)


def _change_event(form: Form) -> Step:
    events, point = form.case["events"], None
    event = steps.row_of(form.case, "events", form.name("Event", events.ids))["id"]
    rows = events.take(events["id"] == event)
    rate = form.number("Failures a year", False, rows["rate_per_year"][0])
    if len(rows) > 1 and form.choose("The rest applies to", {"all": "Every point hit", "one": "One point"}) == "one":
        point = form.name("Delivery point", rows["delivery_point"])
        rows = rows.take(rows["delivery_point"] == point)
    duration, capacity = (
        form.number(label, False, rows[column][0] if len(set(rows[column])) == 1 else None)
        for label, column in (("Duration, h", "duration_h"), ("Capacity left, kW", "capacity_kw"))
    )
    show.note("A blank field keeps its value.")
    return lambda case: steps.change_event(case, event, rate, duration, capacity, point)


def _remove_event(form: Form) -> Step:
    return partial(steps.remove_event, event=form.name("Event", form.case["events"].ids))


def _suitable(case: Case) -> dict[str, Callable[[Form], Step]]:
    lines, switches, events = (len(case[name]) for name in ("branches", "switches", "events"))
    forms = (
        ("Add a switch", _add_switch, lines),
        ("Upgrade a switch to a breaker", _upgrade, (case["switches"]["kind"] != "breaker").any()),
        ("Change a switching time", _switching_time, switches),
        ("Cable a line", _cable, lines),
        ("Add a tie", _tie, lines),
        ("Add a line", _line, lines),
        ("Reconnect a line", _reconnect, lines > 1),
        ("Change an event", _change_event, events),
        ("Remove an event", _remove_event, events),
        ("Add local generation", _generation, True),
    )
    return {name: draw for name, draw, suits in forms if suits}


def _unfinished(blank: list[str], case: Case) -> steps.Rows:
    raise refusal(f"Fill in {' and '.join(f'“{label}”' for label in blank)}.")


def draw(built: Case, key: str) -> Step | None:
    """The form. It returns the step when its button is pressed."""
    forms = _suitable(built)
    kind = controls.select("Step", list(forms), "step kind", label_visibility="collapsed")
    form = Form(built, f"{key} {kind}")
    try:
        with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
            step = forms[kind](form)
    except CaseError as error:  # a typed name that the case does not have
        show.note("Type a name to go on." if '""' in str(error) else str(error))
        return None
    if not st.button("Add the step", type="primary", icon=":material/add:"):
        return None
    return partial(_unfinished, form.blank) if form.blank else step
