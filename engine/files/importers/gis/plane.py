"""One plane in metres for the shapes of all layers, and true lengths, whatever their coordinate systems."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely
from pyproj import CRS, Geod, Proj, Transformer
from pyproj.exceptions import ProjError

from engine.arrays import Array
from engine.case.problems import listed, quoted, refusal
from engine.files.importers.gis.copies import GEOJSON
from engine.files.importers.gis.layers import Layer
from engine.files.importers.gis.notes import Notes

_WIDEST_DEGREES = 3  # small numbers that span more are likelier a local drawing
_NEAR_DEGREES = 15  # as a country may use one UTM zone far beyond its bounds
_STRAIGHT_M = 1000  # up to here the chord, which is far quicker, is the geodesic to a part in a billion
_WGS84, _EARTH = CRS.from_epsg(4326), Geod(ellps="WGS84")


@dataclass(frozen=True)
class Plane:
    """World coordinates are longitude and latitude, or metres if there is no `projection`. Arrays are (count, 2)."""

    systems: dict[str, CRS | None]  # by layer
    projection: Proj | None  # stereographic, about the network's middle
    guessed: bool = False  # whether metres are only assumed

    def world(self, layer: Layer, xy: Array, owner: Array) -> Array:
        """`owner` is the feature of each coordinate."""
        found = _world(self.systems[layer.name], xy, layer.name)
        bad = ~(np.abs(found) <= ((360, 90) if self.projection else 1e12)).all(axis=1)
        if bad.any():
            message = "Its coordinates lie outside the layer's coordinate system. Assign the right one in the GIS."
            raise refusal(message, layer.place(owner[bad.argmax()]))
        return found

    def flat(self, world: Array) -> Array:
        return np.column_stack(self.projection(*world.T)) if self.projection else world

    def steps_m(self, world: Array, inside: Array) -> Array:
        """The distance from each of some coordinates to the next, on the ellipsoid."""
        space = _in_space(world) if self.projection else world.T
        steps = np.sqrt((np.diff(space) ** 2).sum(axis=0))[inside]
        if self.projection and (long := steps > _STRAIGHT_M).any():
            steps[long] = _EARTH.inv(*world[inside[long]].T, *world[inside[long] + 1].T)[2]
        return steps

    def columns(self, flat: Array) -> dict[str, Array]:
        """For the nodes table."""
        if not self.projection:
            return {"x": flat[:, 0].copy(), "y": flat[:, 1].copy()}
        longitude, latitude = self.projection(*flat.T, inverse=True)
        return {"longitude": np.round(longitude, 8), "latitude": np.round(latitude, 8)}


def _in_space(degrees: Array) -> Array:
    """(3, count) metres from the middle of the earth."""
    longitude, sine = np.radians(degrees[:, 0]), np.sin(np.radians(degrees[:, 1]))
    normal = _EARTH.a / np.sqrt(1 - _EARTH.es * sine**2)
    radius = normal * np.sqrt(1 - sine**2)
    return np.stack([radius * np.cos(longitude), radius * np.sin(longitude), normal * (1 - _EARTH.es) * sine])


@lru_cache(maxsize=16)
def _transformer(crs: CRS) -> Transformer:
    return Transformer.from_crs(crs, _WGS84, always_xy=True)


def _on_earth(crs: CRS | None) -> bool:
    return crs is not None and (crs.is_geographic or crs.is_projected)


def _world(crs: CRS | None, xy: Array, name: str) -> Array:
    if crs is None or crs == _WGS84:
        return xy
    if not _on_earth(crs):
        return xy * crs.axis_info[0].unit_conversion_factor
    try:
        return np.column_stack(_transformer(crs).transform(*xy.T))
    except ProjError:
        raise refusal(f"{quoted(crs.name)} cannot be turned into degrees. Export it in WGS 84.", name) from None


def _is_for(crs: CRS, longitude: float, latitude: float) -> bool:
    """Whether a place is in or near the area for which a coordinate system is meant, if it names one."""
    if not (area := crs.area_of_use):
        return True
    width = area.east - area.west + (360 if area.east < area.west else 0)
    within = (longitude - area.west + _NEAR_DEGREES) % 360 <= width + 2 * _NEAR_DEGREES
    return within and area.south - _NEAR_DEGREES <= latitude <= area.north + _NEAR_DEGREES


def plane_of(layers: list[Layer], notes: Notes) -> Plane:
    """`layers` may repeat a name, and begins with lines."""
    systems = {layer.name: layer.crs for layer in layers}
    bare = {name: [each for each in layers if each.name == name] for name, crs in systems.items() if crs is None}
    stated = list({crs.name: crs for crs in systems.values() if crs}.values())
    xy = {name: shapely.get_coordinates(np.concatenate([it.shapes for it in parts])) for name, parts in bare.items()}
    small = [name for name in bare if (np.abs(xy[name]) <= (180, 90)).all()]
    for name in bare:
        if name in small and (stated or len(small) == len(bare)):
            narrow = np.ptp(np.concatenate([xy[each] for each in small]), axis=0).max() <= _WIDEST_DEGREES
            if (narrow or bare[name][0].driver == GEOJSON) and all(map(_on_earth, stated)):
                systems[name] = _WGS84
        if systems[name] is None and len(stated) == 1:
            systems[name] = stated[0]
        if (crs := systems[name]) and not (crs == _WGS84 and bare[name][0].driver == GEOJSON):
            notes.assumed.append(f"{quoted(name)} names no coordinate system, and is taken to be in {crs.name}.")
    loose = [name for name, crs in systems.items() if not _on_earth(crs)]
    if loose and len(loose) < len(systems):
        message = "This has no coordinate system that places it among the other layers. Assign one in the GIS."
        raise refusal(message, loose[0])
    if loose:
        notes.read.append("Lengths are measured on the plane of the drawing, without heights.")
        if guessed := None in systems.values():
            notes.assumed.append("No coordinate system is named, so the coordinates are taken as metres on a plane.")
        return Plane(systems, None, guessed)
    names = listed(dict.fromkeys(quoted(crs.name) for crs in systems.values() if crs))
    notes.read.append(f"Coordinates are in {names}. Lengths are measured on the WGS 84 ellipsoid, without heights.")
    first = layers[0]
    sample = shapely.get_coordinates(first.shapes[:: max(1, len(first.shapes) // 200)])
    sample = np.nan_to_num(_world(systems[first.name], sample, first.name), posinf=0, neginf=0)
    longitude, latitude = np.clip(np.quantile(sample, 0.5, axis=0, method="lower"), (-360, -90), (360, 90))
    if (crs := systems[first.name]) and not _is_for(crs, longitude, latitude):
        notes.assumed.append(
            f"{quoted(crs.name)} puts the lines at longitude {longitude:.0f} and latitude {latitude:.0f}, far from "
            "where it is meant for. If it is the wrong coordinate system, the measured lengths are wrong too."
        )
    return Plane(systems, Proj(proj="stere", lon_0=longitude, lat_0=latitude, ellps="WGS84"))
