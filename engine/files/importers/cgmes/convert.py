"""From CGMES profiles to a draft, by way of a pandapower network."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd
from pandapower.converter.cim.cim2pp.from_cim import from_cim_dict
from pandapower.converter.cim.cim_classes import CimParser

from engine.case.problems import listed, quoted, refusal
from engine.files.importers.cgmes.profiles import EXPORT, Profiles, read_profiles
from engine.files.importers.draft import Draft, ImportOptions
from engine.files.importers.pandapower.convert import TABLES, network_draft
from engine.files.importers.pandapower.converted import converting, saved_of
from engine.files.importers.pandapower.grid import WINDINGS
from engine.files.importers.pandapower.saved import ORIGIN
from engine.files.sheets.containers import File

_CARRIERS = ("ACLineSegment", "PowerTransformer", "Breaker", "Disconnector", "LoadBreakSwitch", "Switch", "Fuse")
_PARTS_OF_BUSES = ("BusbarSection", "Junction")


def _converted(profiles: Profiles) -> dict[str, Any]:
    with TemporaryDirectory() as folder:  # the converter takes only paths; no name in the upload becomes one
        paths = [Path(folder, f"{at}.xml") for at in range(len(profiles.files))]
        for path, data in zip(paths, profiles.files, strict=True):
            path.write_bytes(data)
        parser = CimParser(cgmes_version=profiles.version)
        parser.parse_files(list(map(str, paths)), prepare_cim_net=True, set_data_types=True)
    for kind in ("ACLineSegment", "DCLineSegment"):  # pandapower 3.5 needs this of CGMES 3.0, and never reads it
        parser.cim["eq"][kind] = parser.cim["eq"][kind].assign(inService=True)
    net = from_cim_dict(parser, cim_version=profiles.version, create_tap_controller=False)
    return {kind: net[kind] for kind in TABLES if kind in net and "origin_id" in net[kind]}


def _set_in_service(net: dict[str, Any], profiles: Profiles) -> None:
    """A disconnected winding goes to a dead bus, where the converter would drop its whole transformer."""
    three, dead = net["trafo3w"], len(net["bus"]) and net["bus"].index.max() + 1
    for winding in WINDINGS:
        if (off := three[f"terminal_{winding}"].isin(profiles.switched_off)).any():
            three[f"{winding}_bus"] = three[f"{winding}_bus"].astype(float).mask(off, dead)
            net["bus"] = pd.concat(
                [net["bus"].drop(dead, errors="ignore"), pd.DataFrame({"in_service": False}, [dead])]
            )
    three["in_service"] = True
    for kind in ("line", "trafo", "trafo3w", "impedance"):
        net[kind]["in_service"] &= ~net[kind]["origin_id"].isin(profiles.switched_off)


def _move(net: dict[str, Any], kind: str, cim_class: str, to: str) -> None:
    moved = net[kind]["origin_class"] == cim_class
    if moved.any():
        net[to], net[kind] = pd.concat([net[to], net[kind][moved]], ignore_index=True), net[kind][~moved]


def _by_class(net: dict[str, Any], profiles: Profiles) -> None:
    """The converter sorts injections by how they control voltage. For supply, what they are matters."""
    for kind in ("gen", "sgen"):
        _move(net, kind, "ExternalNetworkInjection", "ext_grid")
    _move(net, "sgen", "SynchronousMachine", "gen")
    if len(net["ext_grid"]):  # beside a grid, the machine that balances a load flow is a unit like any other
        net["gen"] = net["gen"].assign(slack=net["gen"]["slack"].eq(True) & ~net["ext_grid"]["in_service"].any())
    net["line"] = net["line"].assign(type="cs")
    switches, buses = net["switch"], net["bus"]
    switches.loc[switches["origin_id"].map(profiles.classes) == "Fuse", "type"] = "fuse"
    if "diagram" in buses and not buses["geo"].notna().any():
        buses["geo"], profiles.systems = buses["diagram"], {"diagram"}
    for kind, table in net.items():
        ids = table["origin_id"]
        net[kind] = table.assign(**{ORIGIN: [f"{profiles.classes.get(each, kind)} {quoted(each)}" for each in ids]})


def _lost(net: dict[str, Any], profiles: Profiles, name: str) -> list[str]:
    """What the converter passed over in silence. Without a line or a switch, the rest would be wrong."""
    lost = sorted(profiles.wired - {each for table in net.values() for each in table["origin_id"]})
    if carriers := [each for each in lost if profiles.classes.get(each) in _CARRIERS]:
        raise refusal(
            f"Lines, transformers or switches that cannot be converted: {len(carriers):,}, such as "
            f"{profiles.classes[carriers[0]]} {quoted(carriers[0])}. Check that each has one terminal at each end.",
            name,
        )
    if unknown := sorted(set(net["switch"]["origin_id"]) - profiles.stated):
        message = f"The SSH profile gives no Switch.open for {listed(map(quoted, unknown), 4)}. Export it with the EQ."
        raise refusal(message, name)
    counts = Counter(profiles.classes.get(each, "unknown class") for each in lost)
    return [
        f"Equipment of {quoted(kind)} left out, as it is not converted: {count:,}."
        for kind, count in counts.items()
        if kind not in _PARTS_OF_BUSES
    ]


def draft_of(files: Sequence[File], options: ImportOptions) -> Draft:
    profiles = read_profiles(files, options.read.limits)
    name = re.sub(r"[_ -]EQ(?![A-Za-z])", "", PurePosixPath(profiles.equipment).stem)
    with converting(name, EXPORT):
        net = _converted(profiles)
        _set_in_service(net, profiles)
        _by_class(net, profiles)
        left_out = _lost(net, profiles, name)
    if profiles.unused:
        left_out.append(f"Files left out, as their profiles are not used: {listed(profiles.unused, 4)}.")
    draft = network_draft(saved_of(name, net, options.read.limits), options.assumed, in_degrees=profiles.in_degrees)
    assumed = ["Every line is taken as a cable, as CGMES does not tell the kinds apart."]
    if unmeasured := len(set(net["line"]["origin_id"]) - profiles.measured):
        assumed.append(f"Lines with no length, taken as 1 km long: {unmeasured:,}.")
    if reclosers := sum(kind == "Recloser" for kind in profiles.classes.values()):
        assumed.append(f"Reclosers taken as breakers, as no temporary faults are assumed: {reclosers:,}.")
    return replace(
        draft,
        origin=f"A CGMES {profiles.version} model",
        read=("Loads and the positions of switches are those of the SSH profile.", *draft.read),
        left_out=(*left_out, *draft.left_out),
        assumed=(*assumed, *draft.assumed),
    )
