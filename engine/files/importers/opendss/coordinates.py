"""Where the buses lie, from BusCoords, LatLongCoords and SetBusXY, or else from a file beside the master."""

import math
import posixpath
import re

from engine.case.table import Table
from engine.files.importers.opendss.notes import Notes
from engine.files.importers.opendss.script import Script
from engine.files.importers.opendss.shelf import Shelf
from engine.files.importers.opendss.syntax import Statement, bare, statements_of

_LIKELY = re.compile(r"(coord|xy|latlon).*\.(csv|dat|txt|dss)$", re.IGNORECASE)

Places = dict[str, tuple[float, float, bool]]  # by bus: (x, y, whether they are longitude and latitude)


def _place(statement: Statement, geographic: bool, notes: Notes) -> Places:
    words = statement.words[1:] if statement.words[0][1].lower().startswith("setb") else statement.words
    given = {name[:1] or key: bare(value) for key, (name, value) in zip("bxy", words, strict=False)}
    try:
        x, y = (float(given[key]) for key in ("yx" if geographic else "xy"))
        if math.isfinite(x + y):
            return {given["b"].lower(): (x, y, geographic and abs(x) <= 180 and abs(y) <= 90)}
    except (KeyError, ValueError):
        pass
    notes.add("bad_coordinates", statement.place)
    return {}


def _places(shelf: Shelf, name: str, geographic: bool, notes: Notes) -> Places:
    found: Places = {}
    for statement in statements_of(name, shelf.text(name)):
        found |= _place(statement, geographic, notes)
    return found


def _beside(script: Script, shelf: Shelf, nodes: set[str], notes: Notes) -> Places:
    """From the file that places most of the nodes."""
    likely = [name for name in shelf.beside(script.master) if _LIKELY.search(posixpath.basename(name))]
    found = {name: _places(shelf, name, False, Notes()) for name in filter(None, map(shelf.find, likely))}
    best = max(found, key=lambda name: len(found[name].keys() & nodes), default="")
    if not best or not found[best].keys() & nodes:
        return {}
    notes.add("beside", best)
    return _places(shelf, best, False, notes)


def nodes_of(script: Script, shelf: Shelf, nodes: set[str], notes: Notes) -> Table:
    places: Places = {}
    for command, statement, name in script.placings:
        places |= _places(shelf, name, command == "latlongcoords", notes) if name else _place(statement, False, notes)
    rows = [
        {"id": bus, "longitude": x, "latitude": y} if geographic else {"id": bus, "x": x, "y": y}
        for bus, (x, y, geographic) in (places or _beside(script, shelf, nodes, notes)).items()
        if bus in nodes
    ]
    return Table.from_records("nodes", rows)
