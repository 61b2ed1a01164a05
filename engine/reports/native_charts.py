"""Our Plotly bar and line figures as PowerPoint's own charts, whose data can be edited. Bars hold three digits."""

import html
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import plotly.graph_objects as go
from lxml import etree
from pptx.chart.data import CategoryChartData, XyChartData
from pptx.chart.xlsx import CategoryWorkbookWriter, XyWorkbookWriter
from pptx.dml.color import RGBColor
from pptx.enum.chart import XL_CHART_TYPE, XL_LEGEND_POSITION, XL_MARKER_STYLE, XL_TICK_LABEL_POSITION
from pptx.enum.dml import MSO_LINE, MSO_PATTERN
from pptx.oxml.ns import qn
from pptx.text.text import Font
from pptx.util import Pt

from engine.case.printable import printable
from engine.files.spreadsheets import new_workbook
from engine.reports.look import Box, Look
from engine.views.common import style
from engine.views.common.formats import digits

Trace = dict[str, Any]


@contextmanager
def _sheet_of_text(_: Any, target: io.BytesIO) -> Iterator[tuple[Any, Any]]:
    """The library's own sheet would turn a name such as =A1 into a formula."""
    with new_workbook(target) as book:
        sheet = book.add_worksheet()
        sheet.add_write_handler(str, lambda sheet, *cell: sheet.write_string(*cell))
        yield book, sheet


class _CategoryWriter(CategoryWorkbookWriter):
    _open_worksheet = _sheet_of_text


class _XyWriter(XyWorkbookWriter):
    _open_worksheet = _sheet_of_text


class _Categories(CategoryChartData):
    _workbook_writer: Any = property(_CategoryWriter)


class _Points(XyChartData):
    _workbook_writer: Any = property(_XyWriter)


def unmarked(marked_up: str) -> str:
    return printable(html.unescape(re.sub("<[^>]*>", "", marked_up.replace("<br>", " "))))


def colour(value: Any) -> RGBColor:
    if found := re.match(r"rgba?\((\d+), ?(\d+), ?(\d+)", str(value)):
        return RGBColor(*map(int, found.groups()))
    return RGBColor.from_string((value if str(value).startswith("#") else style.GREY)[1:])


def _fill(fill: Any, value: Any, hatched: bool = False) -> None:
    if hatched:
        fill.patterned()
        fill.pattern, fill.back_color.rgb = MSO_PATTERN.WIDE_UPWARD_DIAGONAL, colour("#FFFFFF")
    else:
        fill.solid()
    fill.fore_color.rgb = colour(value)


def _number_format(values: list[float]) -> str:
    largest = max(map(abs, values), default=0)
    return "#,##0" + ("" if largest >= 50 or not largest else "." + "0" * (1 - int(np.floor(np.log10(largest / 5)))))


def _axis(axis: Any, layout: dict[str, Any], values: list[float] | None = None, prefix: str = "") -> None:
    axis.format.line.color.rgb = colour("#B9C0C8")
    axis.tick_label_position, axis.has_major_gridlines = XL_TICK_LABEL_POSITION.LOW, values is not None
    if title := unmarked(layout.get("title", {}).get("text", "")):
        axis.axis_title.text_frame.text = prefix + title[0].lower() + title[1:] if prefix else title
        font = axis.axis_title.text_frame.paragraphs[0].runs[0].font
        font.size, font.bold = Pt(13), False
    if values is not None:
        axis.tick_labels.number_format = _number_format(values) + (
            '" %"' if "%" in layout.get("ticksuffix", "") else ""
        )
        axis.tick_labels.number_format_is_linked = False
    if layout.get("type") == "log":
        axis.minimum_scale, axis.maximum_scale, axis.tick_labels.number_format = 0.001, 1, "0.0%"
        axis._element.scaling.insert(0, etree.Element(qn("c:logBase"), val="10"))


def _floating(trace: Trace) -> list[Trace]:
    """A waterfall as an invisible series with the visible one on top."""
    lows = [min(base, base + step) for base, step in zip(trace["base"], trace["x"], strict=True)]
    steps = list(map(abs, trace["x"]))
    labels = {"name": "Room for labels", "x": [max(steps) / 4] * len(steps), "text": trace["text"], "hidden": True}
    return [{"name": "Start", "x": lows, "hidden": True}, trace | {"x": steps, "text": None}, labels]


def _bars(shapes: Any, box: Box, traces: list[Trace], layout: dict[str, Any]) -> Any:
    lying, base = traces[0].get("orientation") == "h", traces[0].get("base")
    along, across = ("x", "y") if lying else ("y", "x")
    names = layout[f"{across}axis"].get("ticktext") if lying else None
    data = _Categories()
    data.categories = (
        list(map(unmarked, names))
        if names
        else [digits(at) if at % 1 or at > 2200 else f"{at:g}" for at in traces[0][across]]
    )
    stacked = layout.get("barmode") in ("stack", "relative") or isinstance(base, list)
    traces = _floating(traces[0]) if isinstance(base, list) else traces
    for trace in traces:
        data.add_series(unmarked(trace.get("name", "Value")), [float(f"{value:.3g}") for value in trace[along]])
    kind = XL_CHART_TYPE[f"{'BAR' if lying else 'COLUMN'}_{'STACKED' if stacked else 'CLUSTERED'}"]
    chart = shapes.add_chart(kind, *box, data).chart
    plot = chart.plots[0]
    plot.gap_width, plot.vary_by_categories = 45 + 120 * max(3 - len(data.categories), 0) if lying else 15, False
    plot.overlap = 100 if stacked or layout.get("barmode") == "overlay" else 0
    for series, trace in zip(plot.series, traces, strict=True):
        series.invert_if_negative = False
        marker = trace.get("marker", {})
        colours, hatched = marker.get("color"), "pattern" in marker
        _fill(series.format.fill, colours[0] if isinstance(colours, list) else colours, hatched)
        if trace.get("hidden"):
            series.format.fill.background()
        for place, each in enumerate(colours if isinstance(colours, list) else ()):
            _fill(series.points[place].format.fill, each, hatched)
        # A range, or a figure with a unit of its own such as 35.5k, is more than a number format can write.
        in_words = any(re.search("[A-Za-z]", text) for text in trace.get("text") or ())
        if lying and trace.get("text") and not stacked and base is None and not in_words:
            labels = series.data_labels
            labels.show_value, labels.number_format_is_linked = True, False
            labels.number_format, labels.font.size = _number_format(trace[along]), Pt(12)
        elif lying and trace.get("text"):
            for place, text in enumerate(trace["text"]):
                series.points[place].data_label.text_frame.text = unmarked(text)
                series.points[place].data_label.text_frame.paragraphs[0].font.size = Pt(11)
    chart.category_axis.reverse_order = lying
    _axis(chart.category_axis, layout[f"{across}axis"])
    values = [value for trace in traces for value in trace[along]]
    _axis(chart.value_axis, layout[f"{along}axis"], values, "Change in " if isinstance(base, float) else "")
    if lying:  # its categories run downward, which would put the values on top
        chart.value_axis.tick_label_position = XL_TICK_LABEL_POSITION.NEXT_TO_AXIS
        chart.value_axis._element.find(qn("c:crosses")).set("val", "max")
    if any(trace.get("text") for trace in traces) and not isinstance(base, float):  # the labels say it
        chart.value_axis.tick_label_position, chart.value_axis.has_major_gridlines = XL_TICK_LABEL_POSITION.NONE, False
    if len(data.categories) > 15 and not lying:
        skip = etree.Element(qn("c:tickLblSkip"), val=str(5 if len(data.categories) < 36 else 10))
        chart.category_axis._element.find(qn("c:noMultiLvlLbl")).addprevious(skip)
    if not stacked and min(values, default=0) >= 0:
        chart.value_axis.minimum_scale = 0
    chart.has_legend = len(traces) > 1 and not isinstance(base, list)
    return chart


def _lines(shapes: Any, box: Box, traces: list[Trace], layout: dict[str, Any]) -> Any:
    data = _Points()
    for trace in traces:
        series = data.add_series(unmarked(trace.get("name", "Value")))
        for x, y in zip(trace["x"], trace["y"], strict=True):
            series.add_data_point(x, y)
    chart = shapes.add_chart(XL_CHART_TYPE.XY_SCATTER_LINES_NO_MARKERS, *box, data).chart
    for series, trace in zip(chart.plots[0].series, traces, strict=True):
        line = trace.get("line", {})
        series.format.line.color.rgb, series.marker.style = colour(line.get("color")), XL_MARKER_STYLE.NONE
        series.format.line.dash_style = MSO_LINE.SOLID if line.get("dash", "solid") == "solid" else MSO_LINE.DASH
    for axis, name in ((chart.category_axis, "x"), (chart.value_axis, "y")):
        _axis(axis, layout[f"{name}axis"], [value for trace in traces for value in trace[name]])
    chart.has_legend = len(traces) > 1
    return chart


def _dress(chart: Any, look: Look) -> None:
    chart.font.size, chart.has_title = Pt(12), False
    for properties in chart._chartSpace.xpath(".//a:defRPr | .//a:rPr"):
        font = Font(properties)
        font.color.rgb = colour(look.ink)
        if font.size:
            font.size = look.points(font.size.pt)
    for axis in (chart.category_axis, chart.value_axis):
        if axis.has_major_gridlines:
            axis.major_gridlines.format.line.color.rgb = colour(look.grid)


def add_chart(shapes: Any, box: Box, figure: go.Figure, look: Look) -> None:
    """A figure's bars, or else its lines; what is drawn over bars is left to the slide's sentences."""
    content = figure.to_dict()
    bars = [trace for trace in content["data"] if trace["type"] == "bar" and len(trace["x"])]
    lines = [
        trace for trace in content["data"] if trace["type"] == "scatter" and "yaxis" not in trace and len(trace["x"])
    ]
    if not bars and not lines:
        run = shapes.add_textbox(*box).text_frame.paragraphs[0].add_run()
        run.text, run.font.color.rgb = "Nothing to draw.", colour(look.ink)
        return
    chart = (_bars if bars else _lines)(shapes, box, bars or lines, content["layout"])
    _dress(chart, look)
    if chart.has_legend:
        chart.legend.position, chart.legend.include_in_layout = XL_LEGEND_POSITION.TOP, False
