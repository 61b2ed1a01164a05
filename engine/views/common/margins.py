"""Margins worked out beforehand, for the dashboard's font. A chart that measures its own labels is drawn twice."""

import html

import plotly.graph_objects as go

# Pixels at 14 px in Source Sans, rounded up.
_WIDTHS = {
    4.0: " ij',.:;|lI",
    5.0: "f!()-[]{}rt/\\",
    7.0: 'sz"*?cx0123456789ekvyFJLY#$+<=>^_~',
    8.0: "agESVXbdhnopquACPRTZ`åäöøüé",
    9.5: "BKDG&HNOQUÅÄÖØÜ",
    13.5: "wMWm%@æÆ…",
}
_WIDTH = {letter: width for width, letters in _WIDTHS.items() for letter in letters}
_BESIDE_NAMES, _FOR_AN_AXIS = 14, 47


def with_fixed_margins(figure: go.Figure) -> go.Figure:
    """Horizontal bars with named rows, with the margins that their labels need. Any other figure is given back."""
    layout = figure.layout.to_plotly_json()
    across, down = layout.get("xaxis", {}), layout.get("yaxis", {})
    names = [html.unescape(line) for name in down.get("ticktext", ()) for line in name.split("<br>")]
    has_more = (
        "title" in down
        or across.keys() & {"ticktext", "side"}
        or "yaxis2" in layout
        or down.get("tickfont") != {"size": 14}
    )
    if not names or has_more or not set("".join(names)) <= _WIDTH.keys():
        return figure
    widest = max(sum(map(_WIDTH.__getitem__, name)) for name in names)
    layout["margin"] |= {"l": round(widest) + _BESIDE_NAMES, "b": _FOR_AN_AXIS}
    across["automargin"] = down["automargin"] = False
    return go.Figure({"data": [each.to_plotly_json() for each in figure.data], "layout": layout}, _validate=False)
