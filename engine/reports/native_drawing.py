"""A map or single-line diagram as PowerPoint's own lines, shapes and text, each of which can be moved or edited."""

from collections.abc import Iterator
from typing import Any
from urllib.parse import unquote

import numpy as np
import plotly.graph_objects as go
from pptx.enum.dml import MSO_LINE
from pptx.enum.shapes import MSO_CONNECTOR, MSO_SHAPE
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.util import Pt

from engine.arrays import Array
from engine.reports.look import Box
from engine.reports.native_charts import Trace, colour, unmarked
from engine.views.common.formats import digits

_SHAPES = {
    "circle": MSO_SHAPE.OVAL,
    "square": MSO_SHAPE.RECTANGLE,
    "diamond": MSO_SHAPE.DIAMOND,
    "line": MSO_SHAPE.LINE_INVERSE,
    "triangle": MSO_SHAPE.FLOWCHART_EXTRACT,
    "hexagram": MSO_SHAPE.STAR_6_POINT,
}
_INK, _FRAME = "#1B2733", "#D5DBE1"
_PIXEL, _ROW = Pt(0.75), Pt(15)


def _on_white(value: Any) -> Any:
    """A colour as it looks on a white slide, if it is see-through."""
    opacity = float(value[:-1].rpartition(",")[2]) if str(value).startswith("rgba") else 1.0
    return colour("rgb({},{},{})".format(*(round(255 - opacity * (255 - part)) for part in colour(value))))


def _words(
    shapes: Any, left: float, top: float, width: float, text: str, size: float, align: Any = PP_ALIGN.LEFT
) -> Any:
    shape = shapes.add_textbox(round(left), round(top), round(width), _ROW)
    frame = shape.text_frame
    frame.margin_left = frame.margin_right = frame.margin_top = frame.margin_bottom = 0
    frame.word_wrap, frame.vertical_anchor, frame.paragraphs[0].alignment = True, MSO_ANCHOR.MIDDLE, align
    run = frame.paragraphs[0].add_run()
    run.text, run.font.size, run.font.color.rgb = unmarked(text), Pt(size), colour(_INK)
    return shape


def _symbol(shapes: Any, spot: Array, marker: Trace, size: float, fill: Any, name: str) -> None:
    symbol, outline = marker.get("symbol", "circle"), marker.get("line", {})
    shape = shapes.add_shape(
        _SHAPES[symbol.split("-")[0]], *(round(each - size / 2) for each in spot), *[round(size)] * 2
    )
    shape.name, shape.shadow.inherit = unmarked(name), False
    if symbol.endswith("open"):
        shape.fill.background()
    else:
        shape.fill.solid()
        shape.fill.fore_color.rgb = _on_white(fill)
    shape.line.color.rgb, shape.line.width = (
        _on_white(outline.get("color", fill)),
        round(outline.get("width", 0) * _PIXEL),
    )


def _lines(shapes: Any, segments: Array, line: Trace, name: str) -> None:
    """Segments, as (count, 2 ends, 2), in one shape."""
    if not len(segments):
        return
    corners = segments.round().astype(int).tolist()
    builder, last = shapes.build_freeform(*corners[0][0]), corners[0][0]
    for start, end in corners:
        if start != last:
            builder.move_to(*start)
        builder.add_line_segments([last := end], close=False)
    shape = builder.convert_to_shape()
    shape.name, shape.shadow.inherit = unmarked(name), False
    shape.fill.background()
    shape.line.color.rgb, shape.line.width = _on_white(line["color"]), round(line["width"] * _PIXEL)
    if line.get("dash", "solid") != "solid":
        shape.line.dash_style = MSO_LINE.DASH


def _clipped(corners: Array, low: Array, high: Array) -> Array:
    """The parts of a broken line that lie inside a box, by Liang and Barsky's method."""
    start, step = corners[:-1], np.diff(corners, axis=0)
    slope = np.where(step == 0, 1e-9, step)
    bounds = np.sort([(low - start) / slope, (high - start) / slope], axis=0)
    shares = np.column_stack([np.maximum(bounds[0].max(axis=1), 0), np.minimum(bounds[1].min(axis=1), 1)])
    return (start[:, None] + shares[:, :, None] * step[:, None])[shares[:, 0] < shares[:, 1]]


def _shade(axis: dict[str, Any], value: float) -> str:
    places, shades = zip(*axis["colorscale"], strict=True)
    share = (value - axis["cmin"]) / (axis["cmax"] - axis["cmin"])
    parts = zip(*map(colour, shades), strict=True)
    return "rgb({},{},{})".format(*(round(np.interp(share, places, part)) for part in parts))


def _each(value: Any, count: int) -> list[Any]:
    return list(value) if isinstance(value, list | tuple | np.ndarray) else [value] * count


def _markers(shapes: Any, trace: Trace, spots: Array, rows: Array, axis: dict[str, Any], pixel: float) -> None:
    marker, count = trace["marker"], len(spots)
    sizes, fills = (_each(marker.get(key), count) for key in ("size", "color"))
    for row in rows.tolist():
        size = sizes[row] * pixel
        if "textposition" in trace:
            up, side = trace["textposition"][row].split()
            dx, dy = {"left": -1, "right": 1}.get(side, 0), {"top": -1, "bottom": 1}.get(up, 0)
            font = trace["textfont"]["size"] * pixel / Pt(1)
            width = Pt(font * 0.7 * (len(unmarked(trace["text"][row])) + 1))
            left, top = spots[row] + (dx * (size + width) / 2 - width / 2, dy * (size + Pt(font + 2)) / 2 - _ROW / 2)
            align = (PP_ALIGN.RIGHT, PP_ALIGN.CENTER, PP_ALIGN.LEFT)[dx + 1]
            _words(shapes, left, top, width, trace["text"][row], round(font, 1), align)
        elif marker.get("opacity") != 0:
            fill = _shade(axis, fills[row]) if "coloraxis" in marker else fills[row]
            name = unquote(trace["customdata"][row]).partition(":")[2] if "customdata" in trace else ""
            _symbol(shapes, spots[row], marker, size, fill, f"{trace['name']} {name}".strip().replace("<", "&lt;"))


def _legend(shapes: Any, traces: list[Trace], box: Box) -> float:
    """Returns where it ends."""
    x, y = box[:2]
    for trace in (each for each in traces if each.get("showlegend")):
        width = Pt(26 + 6 * len(trace["name"]))
        if x + width > box[0] + box[2]:
            x, y = box[0], y + _ROW
        middle = np.array([x + Pt(8), y + _ROW / 2])
        if trace["mode"] == "lines":
            _lines(shapes, middle + Pt(8) * np.array([[[-1, 0], [1, 0]]]), trace["line"], "Legend")
        else:
            _symbol(shapes, middle, trace["marker"], Pt(9), trace["marker"]["color"], "Legend")
        _words(shapes, x + Pt(19), y, width - Pt(19), trace["name"], 10)
        x += width
    return y + _ROW + Pt(4)


def _steps(axis: dict[str, Any]) -> Iterator[tuple[float, str]]:
    """A value of the colour bar, and its words."""
    if edges := axis["colorbar"].get("ticktext"):
        yield from enumerate([f"under {edges[0]}", *(f"from {edge}" for edge in edges)])
    else:
        yield from ((value, digits(value)) for value in np.linspace(0, axis["cmax"], 5))


def _colour_bar(shapes: Any, axis: dict[str, Any], left: float, top: float, width: float) -> None:
    _words(shapes, left, top, 0.34 * width, axis["colorbar"]["title"]["text"], 10)
    for place, (value, words) in enumerate(_steps(axis)):
        x = left + (0.34 + 0.132 * place) * width
        _symbol(
            shapes, np.array([x + Pt(4), top + _ROW / 2]), {"symbol": "square"}, Pt(8), _shade(axis, value), "Legend"
        )
        _words(shapes, x + Pt(10), top, 0.132 * width - Pt(10), words, 9)


def _callout(shapes: Any, spot: Array, at: Array, text: str) -> None:
    arrow = shapes.add_connector(MSO_CONNECTOR.STRAIGHT, *(round(each) for each in (*at, *spot)))
    arrow.line.color.rgb, arrow.line.width = colour(_INK), Pt(1)
    lines = text.split("<br>")
    width, height = Pt(10 + 6.6 * max(len(unmarked(line)) for line in lines)), _ROW * len(lines) + Pt(2)
    label = _words(shapes, at[0] - width / 2, at[1] - height / 2, width, text, 11, PP_ALIGN.CENTER)
    label.height, label.name, label.line.color.rgb = height, "Measure", colour(_INK)
    label.fill.solid()
    label.fill.fore_color.rgb = colour("#FFFFFF")


def add_drawing(shapes: Any, box: Box, figure: go.Figure) -> None:
    """What the figure's axes have in sight, at one scale in both directions. Its colours need a white ground."""
    traces, layout = [trace.to_plotly_json() for trace in figure.data], figure.layout.to_plotly_json()
    annotations = layout.get("annotations", [])
    notes = [line for each in annotations if not each["showarrow"] for line in each["text"].split("<br>")]
    top = _legend(shapes, traces, box)
    room = np.array([box[2], box[1] + box[3] - top - _ROW * (len(notes) + 1.3)])
    (left, right), (bottom, upper) = layout["xaxis"]["range"], layout["yaxis"]["range"]
    span = np.array([right - left, bottom - upper])
    size = np.abs(span) * (room / np.abs(span)).min()
    low = np.array([box[0] + (room[0] - size[0]) / 2, top])
    high = low + size
    pixel = min(size[0] / abs(span[0]), _PIXEL) if span[1] > 0 else _PIXEL  # a diagram's unit is the pixel

    def placed(x: Any, y: Any) -> Array:
        return low + (np.column_stack([np.array(x, float), np.array(y, float)]) - (left, upper)) * size / span

    outline = np.array([low, (high[0], low[1]), high, (low[0], high[1]), low])
    _lines(shapes, np.stack([outline[:-1], outline[1:]], axis=1), {"color": _FRAME, "width": 1}, "Frame")
    for trace in sorted(
        traces, key=lambda each: "customdata" in each or "textposition" in each or each["mode"] == "lines"
    ):
        spots = placed(trace["x"], trace["y"])
        if trace["mode"] == "lines":
            _lines(shapes, _clipped(spots, low, high), trace["line"], trace["name"])
        else:
            inside = np.flatnonzero(((spots >= low) & (spots <= high)).all(axis=1))
            _markers(shapes, trace, spots, inside, layout.get("coloraxis", {}), pixel)
    for each in annotations:
        if each["showarrow"]:
            spot, at = placed([each["x"], each["ax"]], [each["y"], each["ay"]])
            _callout(shapes, spot, at, each["text"])
    if "coloraxis" in layout:
        _colour_bar(shapes, layout["coloraxis"], box[0], high[1] + 0.3 * _ROW, box[2])
    for place, note in enumerate(notes):
        _words(shapes, box[0], high[1] + (1.3 + place) * _ROW, box[2], note, 10)
