"""From GIS files to layers of shapes, with their attributes as cells."""

import tempfile
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath

import numpy as np
import pyarrow as pa
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError
from pyproj import CRS

from engine.arrays import Array
from engine.case.problems import CaseError, quoted, refusal
from engine.files.importers.gis.copies import GEOJSON, GEOPACKAGE, SHAPEFILE, Copy, copies, crs_of
from engine.files.sheets.containers import File
from engine.files.sheets.sheet import Cells, ReadOptions


@dataclass(frozen=True)
class Layer:
    name: str
    driver: str
    crs: CRS | None
    shapes: Array  # in two dimensions; None where a feature has none
    numbers: Array  # of the features in their file, from 1
    attributes: dict[str, Cells]

    def take(self, mask: Array) -> "Layer":
        """Some features, with the attributes that any of them has."""
        rows = np.flatnonzero(mask)
        taken = {label: cells if mask.all() else cells.take(rows) for label, cells in self.attributes.items()}
        filled = {label: cells for label, cells in taken.items() if cells.filled.any()}
        return replace(self, shapes=self.shapes[rows], numbers=self.numbers[rows], attributes=filled)

    def place(self, row: int) -> str:
        return f"{self.name}, feature {self.numbers[row]}"


def _cells(values: Array) -> Cells:
    try:
        text = pa.array(values, from_pandas=True).cast(pa.string())
    except pa.ArrowException:  # lists and binary data
        text = pa.array(["" if value is None else str(value) for value in values], pa.string())
    return Cells.of(text.fill_null(""), np.full(len(values), values.dtype.kind in "iuf"))


def _layers_in(copy: Copy, options: ReadOptions, features: int) -> Iterator[Layer]:
    """`features` is how many have been read before."""
    limits = options.limits
    for own in pyogrio.list_layers(copy.address)[:, 0].tolist() if copy.driver == GEOPACKAGE else [None]:
        name, key = own or PurePosixPath(copy.name).stem, ""
        if copy.driver != GEOJSON:  # which would be parsed twice
            info = pyogrio.read_info(copy.address, layer=own, force_feature_count=True)
            if info["driver"] != copy.driver:
                raise DataSourceError
            limits.check_grid(features + info["features"] + 1, len(info["fields"]), name)
            key = info["fid_column"]
        meta, keys, shapes, fields = pyogrio.raw.read(
            copy.address,
            layer=own,
            encoding=options.encoding if copy.driver == SHAPEFILE else None,
            force_2d=True,
            return_fids=True,
            datetime_as_string=True,
            max_features=limits.rows + 1 if copy.driver == GEOJSON else None,
        )
        features += len(keys)
        limits.check_grid(features + 1, len(fields), name)
        attributes = {label: _cells(values) for label, values in zip(meta["fields"], fields, strict=True)}
        if key.lower() == "id":
            attributes[key] = _cells(keys)
        crs = crs_of(meta["crs"], name) if own and meta["crs"] else copy.crs
        shapes = np.full(len(keys), None) if shapes is None else shapely.from_wkb(shapes, on_invalid="ignore")
        yield Layer(name, copy.driver, crs, shapes, np.arange(1, len(keys) + 1), attributes)


def read_layers(files: Sequence[File], options: ReadOptions, left_out: list[str]) -> list[Layer]:
    layers: list[Layer] = []
    vertices, most = 0, options.limits.cells // 2
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of measures dropped and the like; features with no shape are counted later
        for copy in copies(files, Path(folder), options.limits, left_out):
            try:
                for layer in _layers_in(copy, options, sum(len(each.shapes) for each in layers)):
                    vertices += int(shapely.get_num_coordinates(layer.shapes).sum())
                    if vertices > most:
                        message = f"With this there are {vertices:,} vertices, and the limit is {most:,}."
                        raise refusal(f"{message} Simplify the lines, or split the network.", layer.name)
                    if any(layer.name == other.name for other in layers):
                        layer = replace(layer, name=f"{layer.name} in {copy.name}")
                    layers.append(layer)
            except CaseError:
                raise
            except UnicodeError:
                message = "Its text is not in the encoding that it states. Export it as UTF-8, or name the encoding."
                raise refusal(message, copy.name) from None
            except (DataSourceError, DataLayerError, ValueError, IndexError, shapely.errors.ShapelyError):
                message = f"This cannot be read as {quoted(copy.driver)}. Export it again from the GIS."
                raise refusal(message, copy.name) from None
    return layers
