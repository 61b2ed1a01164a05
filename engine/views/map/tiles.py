"""The map over background tiles, which the browser fetches from OpenStreetMap."""

import math
from typing import Any

import numpy as np

from engine.arrays import Array
from engine.views.map.ground import Projection
from engine.views.map.layers import Trace

ATTRIBUTION = "Background © OpenStreetMap contributors. Over it, all symbols are round and all lines solid."


def on_tiles(trace: Trace, projection: Projection) -> Trace:
    longitude, latitude = projection.degrees(*(np.asarray(trace[axis], float) for axis in "xy"))
    moved = {key: value for key, value in trace.items() if key not in ("x", "y", "marker", "line")}
    if "line" in trace:
        moved["line"] = {key: trace["line"][key] for key in ("color", "width")}
    if marker := trace.get("marker"):
        moved["marker"] = {key: value for key, value in marker.items() if key not in ("symbol", "line")}
        if "customdata" not in trace and "line" in marker:  # a ring, which would have been its outline alone
            moved["marker"] |= {"color": marker["line"]["color"], "opacity": 0.55}
            moved["unselected"] = {"marker": {"opacity": 0.55}}
    return moved | {"type": "scattermap", "lon": longitude, "lat": latitude}


def tiled_view(window: Array, projection: Projection, pixels: float) -> dict[str, Any]:
    """Plotly's `map`, zoomed so that the window fits in a square of so many pixels."""
    longitude, latitude = projection.degrees(*window.mean(axis=0))
    across = projection.degrees(np.ptp(window, axis=0).max(), np.zeros(1))[0] - projection.centre[0]
    zoom = min(math.log2(360 / across * pixels / 512), 18)
    return {"style": "open-street-map", "center": {"lon": float(longitude), "lat": float(latitude)}, "zoom": zoom}
