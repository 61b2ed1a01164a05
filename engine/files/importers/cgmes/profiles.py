"""The XML files of a CGMES model: checked, and respelled where pandapower's converter would drop equipment."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from xml.parsers import expat

from lxml import etree

from engine.case.problems import quoted, refusal
from engine.files.sheets.containers import File
from engine.files.sheets.limits import ReadLimits

EXPORT = "Export the network as CGMES 2.4.15 or 3.0, with its EQ, SSH and TP profiles and any boundary set."
_RDF = "{http://www.w3.org/1999/02/22-rdf-syntax-ns#}"
_VERSIONS = {"2013/CIM-schema-cim16": "2.4.15", "CIM100": "3.0"}
_PROFILES = {
    "EQ": "/EquipmentCore/|/CoreEquipment-EU/",
    "SSH": "/SteadyStateHypothesis(-EU)?/",
    "other": "/(Equipment(Operation|ShortCircuit|Boundary(Operation|-EU)?)|TopologyBoundary|(Operation|ShortCircuit)-EU"
    "|(Topology|StateVariables|DiagramLayout|GeographicalLocation)(-EU)?)/",
}
# The class that the converter is given in place of one that it does not know, or reads by its rating and not its load.
_STAND_INS = {
    "Fuse": "Breaker",
    "Recloser": "Breaker",
    "DisconnectingCircuitBreaker": "Breaker",
    "Sectionaliser": "Switch",
    "Jumper": "Switch",
    "Cut": "Switch",
    "AsynchronousMachine": "EnergyConsumer",
}
_WORKING = ("Equipment.inService", "ACDCTerminal.connected")
_DEGREES = re.compile(r"(EPSG\W+(\d+(\.\d+)*\W+)?(4326|4258)|CRS84)$", re.IGNORECASE)


@dataclass
class Profiles:
    files: list[bytes] = field(default_factory=list)
    version: str = ""
    equipment: str = ""  # the name of a file with the EQ profile
    kinds: set[str] = field(default_factory=set)
    unused: list[str] = field(default_factory=list)  # names of files
    classes: dict[str, str] = field(default_factory=dict)  # by id, as the file has them
    wired: set[str] = field(default_factory=set)  # ids of the equipment that has terminals
    measured: set[str] = field(default_factory=set)  # ids of the lines that have lengths
    stated: set[str] = field(default_factory=set)  # ids of the switches whose position is given
    switched_off: set[str] = field(default_factory=set)  # ids of equipment out of service, and of open terminals
    systems: set[str] = field(default_factory=set)  # of coordinates

    @property
    def in_degrees(self) -> bool | None:
        return all(_DEGREES.search(each) for each in self.systems) if self.systems else None


def _parsed(name: str, data: bytes, limits: ReadLimits) -> etree._Element:
    """A first pass builds nothing. It refuses a document type, where entities are declared, and too many elements."""
    count, first = 0, expat.ParserCreate()

    def refuse_doctype(*_: object) -> None:
        raise refusal("This has a DOCTYPE, which CGMES does not use and which is never read. Remove it.", name)

    def counted(*_: object) -> None:
        nonlocal count
        if (count := count + 1) > limits.rows:
            raise refusal(f"This has too many XML elements; the limit is {limits.rows:,}. Split the model.", name)

    first.StartDoctypeDeclHandler, first.StartElementHandler = refuse_doctype, counted
    parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True)
    try:
        first.Parse(data, True)
        return etree.fromstring(data, parser)
    except (expat.ExpatError, etree.XMLSyntaxError, ValueError, LookupError) as error:
        raise refusal(f"This is not well-formed XML: {quoted(error)}. Export it again, in UTF-8.", name) from None


def _version(name: str, root: etree._Element) -> str:
    spaces = [re.sub(r".*iec\.ch/TC57/|#$", "", each) for each in root.nsmap.values() if "iec.ch/TC57/" in each]
    schemas = [each for each in spaces if re.search(r"CIM-schema-cim\d+$|^CIM\d+$", each)]
    if not schemas or schemas[0] not in _VERSIONS:
        found = f"is of the CIM version {quoted(schemas[0])}, which is not read" if schemas else "names no CIM version"
        raise refusal(f"This {found}. {EXPORT}", name)
    return _VERSIONS[schemas[0]]


def _take_stock(root: etree._Element, profiles: Profiles, is_equipment: bool) -> None:
    for element in root:
        space, _, kind = element.tag.rpartition("}")
        own = element.get(f"{_RDF}ID") or element.get(f"{_RDF}about", "")[1:]
        if is_equipment:
            profiles.classes[own] = kind
        if kind in _STAND_INS:
            element.tag = f"{space}}}{_STAND_INS[kind]}"
        for child in element:
            name = child.tag.rpartition("}")[2]
            if name == "Terminal.ConductingEquipment" and is_equipment:
                profiles.wired.add(child.get(f"{_RDF}resource", "")[1:])
            elif name == "Conductor.length":
                profiles.measured.add(own)
            elif name == "Switch.open":
                profiles.stated.add(own)
            elif name in _WORKING and (child.text or "").strip().lower() == "false":
                profiles.switched_off.add(own)
            elif name == "CoordinateSystem.crsUrn":
                profiles.systems.add((child.text or "").strip())
            elif kind == "AsynchronousMachine" and name in ("RotatingMachine.p", "RotatingMachine.q"):
                child.tag = f"{space}}}EnergyConsumer.{name[-1]}"


def read_profiles(files: Sequence[File], limits: ReadLimits) -> Profiles:
    limits.check_unpacked(sum(len(data) for _, data in files), files[0][0])
    profiles = Profiles()
    for name, data in files:
        root = _parsed(name, data, limits)
        version = _version(name, root)
        if profiles.version not in ("", version):
            raise refusal(f"This is CGMES {version}, and others are {profiles.version}. Export all as one.", name)
        named = " ".join(each.text or "" for each in root.iterfind("{*}FullModel/{*}Model.profile"))
        if not named:
            raise refusal(f"This is CIM, but it names no CGMES profile in a FullModel. {EXPORT}", name)
        profiles.version, kinds = version, [kind for kind, shows in _PROFILES.items() if re.search(shows, named)]
        if not kinds:
            profiles.unused.append(name)
            continue
        if {"EQ", "SSH"} <= set(kinds):
            raise refusal("This holds several profiles. Export each as a file of its own.", name)
        profiles.kinds.update(kinds)
        profiles.equipment = name if "EQ" in kinds else profiles.equipment
        _take_stock(root, profiles, "EQ" in kinds)
        profiles.files.append(etree.tostring(root, encoding="utf-8"))
    for kind, holds in (("EQ", "the equipment"), ("SSH", "the loads and the switches' positions")):
        if kind not in profiles.kinds:
            raise refusal(
                f"The {kind} profile, which holds {holds}, is missing. {EXPORT} Open them together.", files[0][0]
            )
    return profiles
