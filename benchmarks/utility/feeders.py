"""A feeder's lines, substations and switches, and the ties between feeders."""

from dataclasses import dataclass
from random import Random

from benchmarks.utility import customers
from benchmarks.utility.equipment import (
    BREAKER,
    CABLE_KW,
    OVERHEAD_KW,
    RECLOSER,
    RECLOSING,
    REMOTE,
    SUBSTATION_KW,
    Rows,
    size_for,
    switch,
)
from benchmarks.utility.station_plans import FeederPlan
from engine.case.table import Record

FEWEST_BRANCHES = 10  # a trunk of three sections or more, with its substations
_TOWN_H, _RURAL_H = 1.0, 1.5  # to find a fault and switch by hand
_MARGIN = 1.25  # of a conductor over its own load


@dataclass(frozen=True)
class Feeder:
    plan: FeederPlan
    trunk: list[Record]  # its branches, from the station outwards
    sectionalisers: list[Record]  # the switches at the near ends of those, after the first
    peak_kw: float

    def node(self, along: float) -> str:
        return str(_at(self.trunk, along)["to_node"])

    def sectionaliser(self, along: float) -> Record:
        return _at(self.sectionalisers, along)


def _place(count: int, along: float) -> int:
    return min(int(along * count), count - 1)


def _at(rows: list[Record], along: float) -> Record:
    return rows[_place(len(rows), along)]


def _switching_h(plan: FeederPlan) -> float:
    return _TOWN_H if plan.town else _RURAL_H


def _parents(town: bool, count: int, trunk: int, random: Random) -> list[int]:
    """The section before each section, or −1. The trunk comes first, and then each lateral."""
    parents = list(range(-1, trunk - 1))
    while (first := len(parents)) < count:
        parents.append(random.randrange(trunk - 1))
        for place in range(first + 1, min(count, first + random.randint(1, 2 if town else 8))):
            parents.append(place - 1 if random.random() < 0.75 else random.randrange(first, place))
    return parents


def _lines(plan: FeederPlan, parents: list[int], trunk: int, random: Random) -> list[Record]:
    """The first has the feeder's own name, which is how results name the feeder."""
    lines, forest = [], random.random() < 0.5
    for place, parent in enumerate(parents):
        forest ^= random.random() < 0.2
        cable = plan.town or place == 0 or (place >= trunk and random.random() < 0.08)
        low, high = (0.25, 0.85) if cable else (0.5, 1.5) if place < trunk else (0.2, 1.0)
        line: Record = {
            "id": f"{plan.name} L{place + 1}" if place else plan.name,
            "from_node": f"{plan.name} {parent + 1}" if place else plan.busbar,
            "to_node": f"{plan.name} {place + 1}",
            "type": "cable" if cable else "forest_line" if forest else "open_line",
            "length_km": round(random.uniform(low, high), 2),
        }
        if random.random() < 0.02:  # an old paper cable, or a span far from the road
            line |= {"rate_per_km_year": 0.12} if cable else {"repair_h": 9}
        lines.append(line)
    return lines


def _substation(rows: Rows, plan: FeederPlan, place: int, name: str, mix: list[Record]) -> float:
    """Add a fused transformer and its delivery point at the end of a section. Returns its peak load."""
    peak_kw, node, branch = sum(row["peak_kw"] for row in mix), f"{plan.name} {place + 1}", f"{plan.name} T{place + 1}"
    rating = size_for(peak_kw, SUBSTATION_KW)
    kind = "kiosk_transformer" if plan.town or rating > 315 else "pole_transformer"
    rows["branches"].append({"id": branch, "from_node": node, "to_node": name, "type": kind, "rating_kw": rating})
    rows["switches"].append(switch(f"{branch} fuse", branch, node, "fuse", _switching_h(plan)))
    rows["delivery_points"] += [{"id": name, "node": name} | row for row in mix]
    return float(peak_kw)


def _substations(
    rows: Rows, plan: FeederPlan, count: int, bare: set[int], landmarks: dict[int, customers.Landmark], random: Random
) -> list[float]:
    """Add a substation to each section that is not bare. Returns the peak load at each."""
    peaks = [0.0] * count
    for place in range(count):
        if place in landmarks:
            name, mix = f"{plan.name} {landmarks[place].label}", [{"customers": 1} | landmarks[place].row]
        elif place in bare:
            continue
        else:
            label, mix = customers.ordinary_substation(plan.town, random)
            name = f"{plan.name} {label} {place + 1}"
        peaks[place] = _substation(rows, plan, place, name, mix)
    return peaks


def _switch_on(plan: FeederPlan, line: Record, label: str, kind: str, end: str = "from_node") -> Record:
    return switch(f"{line['id']} {label}", line["id"], line[end], kind, _switching_h(plan))


def _sectionalisers(plan: FeederPlan, trunk: list[Record], random: Random) -> list[Record]:
    """In town there is one at each substation, and in the country one every few kilometres."""
    step = 1 if plan.town or len(trunk) < 10 else random.randint(3, 4)
    found = [_switch_on(plan, line, "switch", "disconnector") for line in trunk[step::step]]
    if plan.automated and plan.town:
        _at(found, 0.5).update(REMOTE)
    elif plan.automated:
        _at(found, 0.75).update(REMOTE)
        middle = _at(found, 0.4)
        middle.update(RECLOSER, id=f"{plan.name} recloser")
    return found


def _protection(plan: FeederPlan, lines: list[Record], parents: list[int], trunk: int, random: Random) -> list[Record]:
    """The breaker in the station, a switch for each lateral, and in town the far switch of each trunk cable."""
    breaker = _switch_on(plan, lines[0], "breaker", "breaker") | BREAKER
    found = [breaker if plan.town else breaker | RECLOSING]
    if plan.town:
        found += [_switch_on(plan, line, "far switch", "disconnector", "to_node") for line in lines[:trunk]]
    for line, parent in zip(lines[trunk:], parents[trunk:], strict=True):
        if parent < trunk:
            fused = not plan.town and random.random() < 0.7
            fuse = _switch_on(plan, line, "fuse", "fuse") | {"clearing_failure": 0.03}
            found.append(fuse if fused else _switch_on(plan, line, "switch", "disconnector"))
    return found


def add_feeder(
    rows: Rows, plan: FeederPlan, branches: int, landmarks: list[customers.Landmark], random: Random
) -> Feeder:
    """Add a feeder of so many branches: line sections, of which nearly all end at a substation."""
    points = int(branches * (0.5 if plan.town else 0.48))
    count = branches - points
    trunk = max(3, round(count * (0.85 if plan.town else 0.42)))
    parents = _parents(plan.town, count, trunk, random)
    lines = _lines(plan, parents, trunk, random)
    rows["branches"] += lines

    placed = {_place(trunk, landmark.along): landmark for landmark in landmarks}
    bare = set(random.sample(sorted(set(parents[1:]) - set(placed)), count - points))
    carried_kw = _substations(rows, plan, count, bare, placed, random)
    for place in range(count - 1, 0, -1):
        carried_kw[parents[place]] += carried_kw[place]
    for place, line in enumerate(lines):
        sizes = CABLE_KW if line["type"] == "cable" else OVERHEAD_KW
        line["rating_kw"] = size_for(carried_kw[place] * _MARGIN, sizes, sizes[1] if place < trunk else 0)

    sectionalisers = _sectionalisers(plan, lines[:trunk], random)
    rows["switches"] += _protection(plan, lines, parents, trunk, random) + sectionalisers
    return Feeder(plan, lines[:trunk], sectionalisers, carried_kw[0])


def tie_line(one: Feeder, other: Feeder, along: tuple[float, float], length_km: float) -> tuple[Record, Record]:
    """(branch, its open switch) between two feeders' trunks."""
    name, cable = f"{one.plan.name} to {other.plan.name}", one.plan.town or other.plan.town
    line: Record = {
        "id": name,
        "from_node": one.node(along[0]),
        "to_node": other.node(along[1]),
        "type": "cable" if cable else "open_line",
        "length_km": length_km,
        "rating_kw": CABLE_KW[1] if cable else OVERHEAD_KW[1],
    }
    return line, _switch_on(one.plan, line, "tie", "disconnector") | {"open": True}


def add_tie(rows: Rows, one: Feeder, other: Feeder, at_ends: bool, random: Random) -> None:
    """A rural feeder meets a town feeder near the town, so that its far end has no tie."""
    towns, far = (one.plan.town, other.plan.town), 1.0 if at_ends else 0.55
    near, beyond = (0.25 if any(towns) and not town else far for town in towns)
    length_km = random.uniform(0.3, 0.9) if any(towns) else random.uniform(1, 2.5)
    line, tie = tie_line(one, other, (near, beyond), round(length_km, 2))
    if one.plan.automated and other.plan.automated and random.random() < 0.6:
        tie |= REMOTE
    if not all(towns):  # the voltage at the end of a long line limits what it can take over
        limit_kw = min(one.peak_kw, other.peak_kw) * random.uniform(0.4, 0.7)
        tie |= {"capacity_kw": max(100, round(limit_kw, -2)), "transfer_failure": 0.03}
    rows["branches"].append(line)
    rows["switches"] += [tie, _switch_on(other.plan, line, "far switch", "disconnector", "to_node")]
