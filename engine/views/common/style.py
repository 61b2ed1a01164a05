"""One look for every chart. The colours are Okabe and Ito's, which colour-blind readers can tell apart."""

import html
import textwrap
from collections.abc import Iterable
from itertools import cycle
from typing import Any

import plotly.graph_objects as go

BLUE, ORANGE, GREEN, PINK, SKY, RED, YELLOW = (
    "#1F7FC1",
    "#E69F00",
    "#009E73",
    "#CC79A7",
    "#56B4E9",
    "#D55E00",
    "#BFAE12",
)
GREY = "#8A94A0"  # legible on light and dark alike
SERIES = (BLUE, ORANGE, GREEN, PINK, SKY, RED, YELLOW)
COST_SCALE = ("#FBE8A6", "#F5B041", "#E0701B", "#B03A1E", "#7A1F2B")

METHOD_COLOURS = {
    "traditional-reference": "#B9C0C8",
    "traditional": GREY,
    "correction-factors": SKY,
    "time-correlated": BLUE,
    "fuzzy": PINK,
    "monte-carlo": GREEN,
    "chronological": ORANGE,
}


def alternative_colours(ids: Iterable[str]) -> dict[str, str]:
    """A colour for each alternative; the first, the existing system, is grey."""
    first, *others = ids
    return {first: GREY} | dict(zip(others, cycle((GREEN, ORANGE, SKY, PINK, RED, YELLOW, BLUE)), strict=False))


def faded(colour: str, opacity: float = 0.25) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def plain(text: object, most: int = 0) -> str:
    """A user's text for Plotly, which would read HTML tags, templates and TeX in it. `most` cuts it short."""
    shown = str(text)
    if most and len(shown) > most:
        shown = shown[: most - 1] + "…"
    return html.escape(shown, quote=False).replace("%{", "%&#123;").replace("$", "&#36;")


def wrapped(text: object, width: int, lines: int = 2) -> str:
    """A user's text for Plotly, broken over a few lines."""
    parts = textwrap.wrap(str(text), width, break_long_words=" " not in str(text))
    last = [plain(" ".join(parts[lines - 1 :]), width)] if len(parts) >= lines else []
    return "<br>".join([*(plain(each, width) for each in parts[: lines - 1]), *last])


def figure(traces: Iterable[dict[str, Any]], height: int = 280, **layout: Any) -> go.Figure:
    """A figure from plain dictionaries. It has no template, so it takes the theme of the page that shows it."""
    axis: dict[str, Any] = {"automargin": True, "separatethousands": True, "exponentformat": "none", "fixedrange": True}
    axis["tickfont"] = {"size": 14}
    base: dict[str, Any] = {
        "height": height,
        "margin": {"l": 4, "r": 12, "t": 8, "b": 4},
        "showlegend": False,
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1.02,
            "yanchor": "bottom",
            "traceorder": "normal",
            "font": {"size": 14},
        },
        "font": {"size": 14},
        "xaxis": axis,
        "yaxis": axis,
        "template": {},
    }
    for name, value in layout.items():
        base[name] = base[name] | value if isinstance(base.get(name), dict) else value
    # Plotly's validation would take longer than solving the case.
    return go.Figure({"data": list(traces), "layout": base}, _validate=False)


def titled(text: str, **more: Any) -> dict[str, Any]:
    """An axis with a title."""
    return {"title": {"text": plain(text), "standoff": 6}, **more}


def named_axis(names: Iterable[object], most: int = 26, **more: Any) -> dict[str, Any]:
    """An axis with a name at 0, 1, 2 …, so that names which look like numbers, or like each other, stay apart."""
    labels = [wrapped(name, most) for name in names]
    return {"tickmode": "array", "tickvals": list(range(len(labels))), "ticktext": labels, "showgrid": False, **more}


# The second y axis of a figure that holds `upright` lines.
FULL_HEIGHT = {"overlaying": "y", "range": [0, 1], "visible": False, "fixedrange": True}


def upright(x: float, name: str, colour: str, dash: str = "dash") -> dict[str, Any]:
    """A line across the whole height, named in the legend."""
    line = {"color": colour, "dash": dash, "width": 2}
    return {"type": "scatter", "mode": "lines", "x": [x, x], "y": [0, 1], "yaxis": "y2", "line": line} | {
        "name": plain(name),
        "hoverinfo": "x+name",
    }


def hatched(colours: list[str]) -> dict[str, Any]:
    """The marker of bars that go with solid ones of the same colours."""
    return {"color": [faded(each, 0.3) for each in colours], "pattern": {"shape": "/", "fgcolor": colours}}
