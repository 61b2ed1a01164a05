"""What an import says about the elements that it read, assumed something of, or left out."""

from collections import defaultdict

from engine.case.printable import printable
from engine.case.problems import listed

READ = {
    "parent": "Files read from outside the script's folder",
    "by_name": "Files not at the path that the script gives, and taken by their name alone",
    "joined": "Elements on different phases between the same buses, joined into one branch",
    "star": "Transformers with three or more windings, each a star of branches that fails as one",
}
ASSUMED = {
    "beside": "Coordinates taken from a file beside the script, which the script does not load",
    "dummy": "Lines to a dummy bus named …_OPEN, taken as open ties to the real bus",
    "from_code": "Lines that take failure data from their line code, which OpenDSS itself does not pass on",
    "no_unit": "Lines with no unit of length, which fail faultrate × length times a year and have no length in km",
    "default_pctperm_line": "Lines with a faultrate but no pctperm, so that OpenDSS's default 20 % of faults last",
    "default_repair_line": "Lines with a faultrate but no repair, which take OpenDSS's default 3 h",
    "default_pctperm_transformer": "Transformers with a faultrate but no pctperm, so that none lasts, as in OpenDSS",
    "default_repair_transformer": "Transformers with a faultrate but no repair, which take OpenDSS's default 0 h",
    "default_reactor": "Series reactors and capacitors with OpenDSS's default 0.0005 faults a year",
    "default_reclosing": "Relays and reclosers that reclose after 0.5 s only by OpenDSS's default",
    "other_relay": "Relays that do not act on fault current, taken as disconnectors",
    "partly_open": "Branches open on only some phases, taken as closed",
    "no_customers": "Loads without numcust, which have the assumed number of customers",
    "default_kw": "Loads with no power given, which have OpenDSS's default 10 kW",
    "generator": "Generators, held as units that never fail and that stop when cut off from the source",
}
LEFT_OUT = {
    "disabled": "Disabled or opened elements left out",
    "shunt": "Shunt capacitors and reactors, and other elements with one bus, left out with their faults",
    "no_branch": "Relays, reclosers, fuses and SwtControls left out as they switch no branch",
    "negative": "Negative loads left out",
    "idle": "Generators left out as they give no power, or no source reaches them",
    "loose": "Sources left out as no branch reaches their bus",
    "no_coordinates": "Files of coordinates that are missing or outside the model's folder, and were not read",
    "bad_coordinates": "Lines of coordinates left out as they are not a bus and two numbers",
    "not_run": "Other scripts that define a circuit, which were not run",
}


class Notes:
    def __init__(self) -> None:
        self._names: dict[str, dict[str, None]] = defaultdict(dict)

    def add(self, topic: str, name: str) -> None:
        self._names[topic][name] = None

    def sentences(self, topics: dict[str, str]) -> list[str]:
        return [
            f"{text} ({len(names):,}): {printable(listed((name[:80] for name in names), 4))}."
            for topic, text in topics.items()
            if (names := self._names.get(topic))
        ]
