"""The report as one HTML file that needs no network, laid out for A4."""

import base64
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
import plotly.graph_objects as go
from plotly.io.json import to_json_plotly
from plotly.offline import get_plotlyjs

from engine.case.table import value_text
from engine.files.write import case_bytes
from engine.views.common.outline import Exhibit, Report, cells, numeric
from engine.views.diagram.single_line import WIDTH

_MOST_ROWS = 60
_GRID = {"gridcolor": "#E4E9EE", "zerolinecolor": "#B9C0C8", "title": {"font": {"size": 14}}, "ticklabelstandoff": 4}
_LOOK = {
    "layout": {"font": {"family": "Arial, Helvetica, sans-serif", "color": "#1B2733"}, "xaxis": _GRID, "yaxis": _GRID}
}


def _script_json(value: Any) -> str:
    return to_json_plotly(value).replace("<", "\\u003c")


def _table(title: str, frame: pd.DataFrame, exact: bool = False) -> dict[str, Any]:
    shown = frame.head(_MOST_ROWS)
    rows = cells(shown.astype(object).map(value_text) if exact else shown)
    return {"title": title, "headers": list(frame), "rows": rows, "numeric": numeric(frame), "count": len(frame)}


def _exhibit(exhibit: Exhibit) -> dict[str, Any]:
    if not isinstance(exhibit.content, go.Figure):
        return _table(exhibit.title, exhibit.content)
    figure = exhibit.content.to_dict()
    figure["layout"] |= {"template": _LOOK, "width": 680}
    if figure["layout"].get("meta") == "drawing":  # whose names were fitted to a wider card
        for font in (trace["textfont"] for trace in figure["data"] if "textfont" in trace):
            font["size"] *= 680 / WIDTH
    return {"title": exhibit.title, "figure": _script_json(figure)}


def web_page(report: Report) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent), autoescape=True, undefined=jinja2.StrictUndefined
    )
    return environment.get_template("web_page.html").render(
        report=report,
        sections=[(section, [_exhibit(each) for each in section.exhibits if each.page]) for section in report.sections],
        sliders=_table("Slider positions", report.sliders),
        inputs=[_table(name, table.frame(), exact=True) for name, table in report.case.tables.items() if len(table)],
        case=base64.b64encode(case_bytes(report.case, "zip")).decode(),
        plotly=get_plotlyjs(),
    )
