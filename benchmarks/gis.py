"""Importing 10,000 lines from GIS files, against the libraries' own read of the same bytes.

The goal's baseline is what gives a program shapes and attributes: `pyogrio.raw.read`, then `shapely.from_wkb`.
"""

import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pyogrio.raw
import shapely
from pyproj import Transformer

from benchmarks.measure import Goal, cpu_timed, verdict
from engine.arrays import texts
from engine.files.importers.draft import ImportOptions
from engine.files.importers.gis.convert import draft_of
from engine.files.importers.review import reviewed

LINES, PER_FEEDER, REPEATS = 10_000, 100, 7
FORMATS = {"GeoJSON": ".geojson", "GPKG": ".gpkg", "ESRI Shapefile": ".shp"}


def write(folder: Path, driver: str) -> None:
    """Feeders of lines with five vertices, a load on every fifth and a switch on every tenth. GeoJSON is in degrees."""
    feeder, step = np.divmod(np.arange(LINES), PER_FEEDER)
    x = 500_000.0 + 200 * step[:, None] + np.linspace(0, 200, 5)
    y = 6_700_000.0 + 300 * feeder[:, None] + np.array([0, 9, -7, 5, 0])
    crs = "EPSG:4326" if driver == "GeoJSON" else "EPSG:25832"
    xy = np.stack(Transformer.from_crs("EPSG:25832", crs, always_xy=True).transform(x, y), axis=-1)
    ids, cut = texts([f"L{each}" for each in range(LINES)]), step % 10 == 0
    layers = {
        "lines": (shapely.linestrings(xy), {"id": ids, "type": texts(["overhead", "cable"])[step % 2]}),
        "sources": (shapely.points(xy[step == 0, 0]), {"id": "S" + ids[step == 0]}),
        "switches": (
            shapely.points(xy[cut, 0]),
            {"id": "Q" + ids[cut], "type": texts(["breaker", "disconnector"])[np.sign(step[cut])]},
        ),
        "loads": (shapely.points(xy[4::5, 4]), {"id": "P" + ids[4::5], "peak_kw": 20.0 + step[4::5]}),
    }
    for name, (shapes, fields) in layers.items():
        path = folder / f"{'network' if driver == 'GPKG' else name}{FORMATS[driver]}"
        how = {"layer": name, "driver": driver, "crs": crs, "geometry_type": shapes[0].geom_type}
        pyogrio.raw.write(path, shapely.to_wkb(shapes), list(fields.values()), list(fields), **how)


def _read(layers: list[tuple[Path, str]], shapes: bool) -> None:
    for path, layer in layers:
        found = pyogrio.raw.read(path, layer=layer)[2]
        if shapes:
            shapely.from_wkb(found)


def goal(driver: str) -> Goal:
    with tempfile.TemporaryDirectory() as name:
        folder, options = Path(name), ImportOptions()
        write(folder, driver)
        files = [(path.name, path.read_bytes()) for path in folder.iterdir()]
        layers = [(path, each) for path in folder.glob(f"*{FORMATS[driver]}") for each, _ in pyogrio.list_layers(path)]
        works = (
            lambda: reviewed(draft_of(files, options), options).case,
            partial(_read, layers, shapes=True),
            partial(_read, layers, shapes=False),
        )
        ours, theirs, bare = np.min([[cpu_timed(work)[0] for work in works] for _ in range(REPEATS)], axis=0)
    note = f"{ours:.3f} s against {theirs:.3f} s; {ours / bare:.1f} times pyogrio.raw.read alone"
    return Goal(f"{driver}, {LINES:,} lines", ours / theirs, 5, "times the read", note)


if __name__ == "__main__":
    sys.exit(verdict([goal(driver) for driver in FORMATS]))
