"""Lines, transformers and series reactors as branches, with how often they fail."""

from collections import defaultdict
from dataclasses import dataclass, field

from engine.case.problems import quoted, refusal
from engine.case.table import Record, Table
from engine.files.importers.assumptions import Assumptions
from engine.files.importers.opendss.circuit import Circuit, Element
from engine.files.importers.opendss.notes import Notes

KINDS = ("line", "transformer", "autotrans", "reactor", "capacitor")
TRANSFORMERS = ("transformer", "autotrans")
# OpenDSS reads a unit by its first two letters.
_KM = {
    "mi": 1.609344,
    "kf": 0.3048,
    "km": 1,
    "m": 1e-3,
    "me": 1e-3,
    "ft": 3.048e-4,
    "in": 2.54e-5,
    "cm": 1e-5,
    "mm": 1e-6,
}
_FAULT_DATA = ("faultrate", "pctperm", "repair")


@dataclass(frozen=True)
class Part:
    """One element of a branch."""

    element: Element
    per_year: float  # faults, lasting and temporary
    lasting: float  # their share
    repair_h: float
    own: frozenset[str]  # which of faultrate, pctperm and repair the model gives
    length_km: float | None = None
    is_switch: bool = False
    is_cable: bool = False

    @property
    def has_default_rate(self) -> bool:
        return "faultrate" not in self.own and not self.is_switch and self.element.kind in ("line", *TRANSFORMERS)

    @property
    def can_be_assumed(self) -> bool:
        return self.has_default_rate and (self.element.kind != "line" or self.length_km is not None)


@dataclass
class Branch:
    id: str
    ends: tuple[str, str]
    parts: list[Part]
    fails: bool = True  # of a transformer's windings, only the first carries its faults
    open_at: set[str] = field(default_factory=set)  # ends that are open whatever the elements say

    @property
    def length_km(self) -> float | None:
        return max((part.length_km for part in self.parts if part.length_km is not None), default=None)


def is_switch(element: Element) -> bool:
    return element.says("switch").startswith(("y", "t"))


def _km_per_unit(element: Element | None) -> float | None:
    unit = element.says("units") if element else ""
    if element and unit[:2] not in (*_KM, "", "no"):
        raise refusal(
            f"{quoted(unit)} is not a unit. Write mi, kft, km, m, ft, in, cm or none.", f"{element.label}, units"
        )
    return _KM.get(unit[:2])


def _line(line: Element, code: Element | None, geometry: Element | None, notes: Notes) -> Part:
    values, own = dict(line.values), {name for name in _FAULT_DATA if name in line.given}
    switch, length = is_switch(line), line.values["length"]
    unit = _km_per_unit(line) or (None if switch else _km_per_unit(code))
    if code and not switch and (coded := {name for name in _FAULT_DATA if name in code.given} - own):
        notes.add("from_code", line.label)
        values |= {name: code.values[name] for name in coded}
        own |= coded
        if "faultrate" in coded and unit:
            length *= unit / (_km_per_unit(code) or unit)
    if not switch and not unit:
        notes.add("no_unit", line.label)
    described = [each for each in (line, code, geometry) if each]
    cable = any(
        each.says("linetype").startswith("ug") or each.given.keys() & {"cncable", "cncables", "tscable", "tscables"}
        for each in described
    )
    per_year = 0 if switch and "faultrate" not in own else values["faultrate"] * length
    length_km = line.values["length"] * unit if unit else None
    return Part(line, per_year, values["pctperm"] / 100, values["repair"], frozenset(own), length_km, switch, cable)


def _other(element: Element, notes: Notes) -> Part:
    values, own = element.values, frozenset(name for name in _FAULT_DATA if name in element.given)
    if "faultrate" not in own and element.kind not in TRANSFORMERS:
        notes.add("default_reactor", element.label)
    return Part(element, values["faultrate"], values["pctperm"] / 100, values["repair"], own)


def _note_defaults(part: Part, notes: Notes) -> None:
    kind = part.element.kind
    if "faultrate" in part.own and part.per_year:
        for name in sorted({"pctperm", "repair"} - part.own) if kind in ("line", *TRANSFORMERS) else ():
            notes.add(f"default_{name}_{'line' if kind == 'line' else 'transformer'}", part.element.label)


def _conductors(element: Element, node: str) -> set[str]:
    """The phases that it takes at one end. A single-phase winding between two phases counts as a phase of its own."""
    numbers = [each for each in element.buses[element.nodes.index(node)].split(".")[1:] if each in ("1", "2", "3")]
    if element.kind in TRANSFORMERS and element.phases == 1 and numbers:
        return {"-".join(sorted(numbers))}
    return set(numbers or "123"[: element.phases])


def _joined(parts: list[Part], ends: tuple[str, str], notes: Notes) -> list[Branch]:
    """Elements between two buses are one branch if they are on different phases, and parallel if they share one."""
    if len(parts) == 1:
        return [Branch(parts[0].element.label, ends, parts)]
    groups: list[tuple[set[str], Branch]] = []
    for part in parts:
        phases = _conductors(part.element, ends[0])
        if len(phases) == 3:
            phases |= {"1-2", "1-3", "2-3"}
        if group := next((group for group in groups if not group[0] & phases), None):
            group[0].update(phases)
            group[1].parts.append(part)
            notes.add("joined", f"{part.element.label} with {group[1].id}")
        else:
            groups.append((phases, Branch(part.element.label, ends, [part])))
    return [branch for _, branch in groups]


def _parts(circuit: Circuit, switched: set[str], notes: Notes) -> list[Part]:
    codes, geometries = (
        {each.name.lower(): each for each in circuit.of(kind)} for kind in ("linecode", "linegeometry")
    )
    parts = []
    for element in circuit.of(*KINDS):
        if len(set(element.nodes)) < 2:
            notes.add("shunt", element.label)
        elif not element.enabled and not is_switch(element) and element.label.lower() not in switched:
            notes.add("disabled", element.label)
        elif element.kind == "line":
            parts.append(
                _line(element, codes.get(element.says("linecode")), geometries.get(element.says("geometry")), notes)
            )
        else:
            parts.append(_other(element, notes))
    for part in parts:
        _note_defaults(part, notes)
    return parts


def _tie_dummy_buses(branches: list[Branch], loaded: set[str], notes: Notes) -> None:
    """A line to "300_open", where nothing else is, stands for an open switch to "300"."""
    uses: dict[str, int] = defaultdict(int)
    for branch in branches:
        for node in branch.ends:
            uses[node] += 1
    for branch in branches:
        for near, far in (branch.ends, branch.ends[::-1]):
            real = far.removesuffix("_open")
            if real not in (far, near) and real in uses and uses[far] == 1 and far not in loaded:
                branch.ends = (near, real)
                branch.open_at.add(real)
                notes.add("dummy", f"{branch.id} to {real}")


def branches_of(circuit: Circuit, notes: Notes) -> list[Branch]:
    switched = {control.settings["switchedobj"] for control in circuit.of("swtcontrol")}
    between: dict[frozenset[str], list[Part]] = defaultdict(list)
    for part in _parts(circuit, switched, notes):
        between[frozenset(part.element.nodes)].append(part)
    branches = []
    for parts in between.values():
        first, *others = dict.fromkeys(parts[0].element.nodes)
        for branch in _joined(parts, (first, others[0]), notes):
            branches.append(branch)
            if len(others) > 1:
                notes.add("star", branch.id)
                star = f"{branch.id} star"
                branch.ends = (first, star)
                branches += [Branch(f"{branch.id} to {node}", (star, node), branch.parts, False) for node in others]
    _tie_dummy_buses(branches, {each.nodes[0] for each in circuit.of("load", "vsource", "generator")}, notes)
    return branches


def _failures(branch: Branch, assumed: Assumptions | None) -> tuple[str, float, float, float]:
    """(a name for its kind, lasting faults a year, temporary faults a year, mean repair in hours)."""
    rates, stand_ins = [], {}
    for part in branch.parts:
        if assumed and part.can_be_assumed:
            kind = "transformer" if part.element.kind != "line" else "cable" if part.is_cable else "overhead"
            rate = getattr(assumed, f"{kind}_rate") * (1 if kind == "transformer" else branch.length_km)
            stand_ins[kind] = (rate, 0, part.repair_h if "repair" in part.own else getattr(assumed, f"{kind}_repair_h"))
        else:
            rates.append((part.per_year * part.lasting, part.per_year * (1 - part.lasting), part.repair_h))
    rates += stand_ins.values()
    lasting, temporary = (sum(rate[column] for rate in rates) for column in (0, 1))
    repair_h = sum(rate[0] * rate[2] for rate in rates) / lasting if lasting else rates[0][2]
    first = branch.parts[0]
    name = "switch" if first.is_switch else "cable" if first.is_cable else first.element.kind
    origin = "Assumed" if stand_ins else "Model's" if "faultrate" in first.own else "OpenDSS default"
    return f"{origin} {name}", lasting, temporary, repair_h


def tables_of(branches: list[Branch], assumed: Assumptions | None = None) -> tuple[Table, Table]:
    """The branches and their component types. `assumed` replaces the rates that are only OpenDSS's defaults."""
    rows: list[Record] = []
    types: dict[tuple[object, ...], Record] = {}
    counts: dict[str, int] = defaultdict(int)
    for branch in branches:
        km = branch.length_km
        rows.append({"id": branch.id, "from_node": branch.ends[0], "to_node": branch.ends[1], "length_km": km})
        name, lasting, temporary, repair_h = _failures(branch, assumed)
        if not branch.fails or not lasting + temporary:
            continue
        per, share = ("per_km_year", 1 / km) if km else ("per_year", 1)
        numbers = [float(f"{number:.12g}") for number in (lasting * share, temporary * share, repair_h)]
        if (key := (name, per, *numbers)) not in types:
            counts[name] += 1
            types[key] = {"id": f"{name} {counts[name]}" if counts[name] > 1 else name}
            types[key] |= zip((f"rate_{per}", f"temporary_{per}", "repair_h"), numbers, strict=True)
        rows[-1]["type"] = types[key]["id"]
    return Table.from_records("branches", rows), Table.from_records("component_types", types.values())
