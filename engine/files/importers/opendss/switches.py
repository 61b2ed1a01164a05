"""Relays, reclosers, fuses, SwtControls, switch lines and open terminals as switches."""

import re
from collections import defaultdict

from engine.case.table import Record, Table
from engine.files.importers.assumptions import Assumptions
from engine.files.importers.opendss.branches import Branch
from engine.files.importers.opendss.circuit import Circuit, Element
from engine.files.importers.opendss.notes import Notes

_TRIPS_ON_FAULTS = ("current", "distance", "td21", "doc")
_RANK = ("disconnector", "fuse", "breaker")

Devices = dict[tuple[str, str], list[Element]]  # by (the switched element's label, the node)


def _kind(device: Element) -> str:
    if device.kind == "recloser" or device.settings.get("type") in _TRIPS_ON_FAULTS:
        return "breaker"
    return "fuse" if device.kind == "fuse" else "disconnector"


def _reclosing_h(device: Element) -> float | None:
    """Its first interval, which OpenDSS gives in seconds."""
    intervals = re.findall(r"[\d.]+(?:e[-+]?\d+)?", device.settings.get("recloseintervals", ""))
    if _kind(device) != "breaker" or not intervals or int(device.settings["shots"]) < 2:
        return None
    return float(intervals[0]) / 3600 or None


def _normally_open(device: Element) -> bool:
    """A fuse has a state for each phase."""
    states = re.findall("[a-z]+", device.says("normal") or device.says("state"))
    return bool(states) and all(state.startswith(("o", "t")) for state in states)


def _devices(circuit: Circuit, branches: list[Branch], notes: Notes) -> Devices:
    elements = {part.element.label.lower(): part.element for branch in branches for part in branch.parts}
    found: Devices = defaultdict(list)
    for device in circuit.of("relay", "recloser", "fuse", "swtcontrol"):
        element, terminal = elements.get(device.settings["switchedobj"]), int(device.settings["switchedterm"])
        if not device.enabled:
            notes.add("disabled", device.label)
        elif not element or not 1 <= terminal <= len(element.buses):
            notes.add("no_branch", device.label)
        else:
            found[element.label, element.nodes[terminal - 1]].append(device)
            if device.kind == "relay" and _kind(device) != "breaker":
                notes.add("other_relay", device.label)
    return found


def _open_phases(element: Element, devices: Devices) -> dict[str, int]:
    """How many are open, by node."""
    counts = dict(zip(element.nodes, element.open, strict=False))
    for node in element.nodes:
        if any(map(_normally_open, devices.get((element.label, node), ()))):
            counts[node] = element.phases
    if not element.enabled:
        counts[element.nodes[0]] = element.phases
    return {node: count for node, count in counts.items() if count}


def _open_ends(branch: Branch, devices: Devices, notes: Notes) -> set[str]:
    opened = [(part.element, _open_phases(part.element, devices)) for part in branch.parts]
    whole = [{node for node, count in counts.items() if count == element.phases} for element, counts in opened]
    if all(whole):
        return branch.open_at | set.union(*whole)
    if any(counts for _, counts in opened):
        notes.add("partly_open", branch.id)
    return branch.open_at


def switches_of(circuit: Circuit, branches: list[Branch], assumed: Assumptions, notes: Notes) -> Table:
    """At most one at each end of a branch: of several devices, the one that does most."""
    devices, rows = _devices(circuit, branches, notes), list[Record]()
    for branch in branches:
        opened = _open_ends(branch, devices, notes)
        at = {
            node: [device for part in branch.parts for device in devices.get((part.element.label, node), ())]
            for node in branch.ends
        }
        ends = [node for node in branch.ends if at[node] or node in opened]
        if not ends and all(part.is_switch for part in branch.parts):
            ends = [branch.ends[0]]
        for node in ends:
            device = max(at[node], key=lambda each: (_RANK.index(_kind(each)), bool(_reclosing_h(each))), default=None)
            kind = _kind(device) if device else "disconnector"
            reclosing_h = _reclosing_h(device) if device else None
            if device and reclosing_h and not device.given.keys() & {"shots", "recloseintervals"}:
                notes.add("default_reclosing", device.label)
            rows.append(
                {
                    "id": device.label if device else f"{branch.id} at {node}",
                    "branch": branch.id,
                    "node": node,
                    "kind": kind,
                    "switching_h": assumed.breaker_h if kind == "breaker" else assumed.disconnector_h,
                    "open": node in opened,
                    "reclosing_h": reclosing_h,
                }
            )
    return Table.from_records("switches", rows)
