"""Time profiles and damage functions."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
import plotly.graph_objects as go

from engine.arrays import Array
from engine.case.demand.damage import Damage
from engine.case.demand.profiles import LABELS, Profile
from engine.case.schema import AXES
from engine.methods.expectation.diagnostics import on_axis
from engine.methods.inputs.curves import system_curves
from engine.methods.inputs.model import Model
from engine.views.change.charts import BEFORE
from engine.views.common import style
from engine.views.common.formats import money_name

VARIABLE_COLOURS = {"failures": style.RED, "duration": style.PINK, "load": style.BLUE, "cost": style.GREEN}
_DOMAINS = {"month": (0, 0.33), "weekday": (0.39, 0.59), "hour": (0.65, 1)}

Curve = tuple[Mapping[str, Array], str, str]  # values by axis, colour, dash


def three_axes_chart(
    curves: Mapping[str, Curve], title: str, shared: bool = True, faint: Sequence[str] = ()
) -> go.Figure:
    """Curves over months, weekdays and hours, side by side. The `faint` ones share one entry in the legend."""
    traces, layout = [], dict[str, Any]()
    for panel, axis in enumerate(AXES, 1):
        suffix, labels = str(panel) * (panel > 1), LABELS[axis]
        ticks = list(range(0, len(labels), 6 if axis == "hour" else 1))
        layout[f"xaxis{suffix}"] = style.titled(
            axis.capitalize(),
            domain=_DOMAINS[axis],
            anchor=f"y{suffix}",
            tickvals=ticks,
            ticktext=[labels[tick] if axis == "hour" else labels[tick][0] for tick in ticks],
            tickangle=0,
            automargin=True,
            fixedrange=True,
            showgrid=False,
            zeroline=False,
        )
        scale = {"anchor": f"x{suffix}", "rangemode": "tozero", "fixedrange": True}
        matched = {"matches": "y", "showticklabels": False} if shared else {}
        layout[f"yaxis{suffix}"] = scale | (style.titled(title) if panel == 1 else matched)
        traces += [
            {
                "type": "scatter",
                "mode": "lines",
                "name": BEFORE if name in faint else style.plain(name, 40),
                "legendgroup": BEFORE if name in faint else name,
                "showlegend": panel == 1 and name not in faint[1:],
                "y": values[axis].tolist(),
                "text": labels,
                "hovertemplate": "%{text}: %{y:.3~g}",
                "line": {"color": colour, "dash": dash, "width": 2.5},
                "xaxis": f"x{suffix}",
                "yaxis": f"y{suffix}",
            }
            for name, (values, colour, dash) in curves.items()
        ]
    return style.figure(traces, height=250, showlegend=True, **layout)


def all_profiles_chart(model: Model, saved: Model | None = None) -> go.Figure:
    """The system's four variables, each relative to its yearly mean. A `saved` curve that has moved is left faint."""
    dashes = {"failures": "solid", "duration": "dash", "load": "solid", "cost": "dot"}
    now, before = system_curves(model), system_curves(saved) if saved else {}

    def curve(name: str, slots: Array, opacity: float) -> Curve:
        return {axis: on_axis(slots, axis) for axis in AXES}, style.faded(VARIABLE_COLOURS[name], opacity), dashes[name]

    curves = {name.capitalize(): curve(name, slots, 1) for name, slots in now.items()}
    moved = {name: slots for name, slots in before.items() if not np.allclose(slots, now[name])}
    old = {f"{name.capitalize()} before": curve(name, slots, 0.3) for name, slots in moved.items()}
    return three_axes_chart(curves | old, "Times the yearly mean", faint=list(old))


def profile_change_chart(given: Profile, now: Profile, colour: str) -> go.Figure:
    curves = {
        name: ({axis: profile.axis(axis) for axis in AXES}, shade, dash)
        for name, profile, shade, dash in (("In the case", given, style.GREY, "dot"), ("Now", now, colour, "solid"))
    }
    return three_axes_chart(curves, "Value", shared=False)


def damage_functions_chart(functions: Mapping[str, Damage], currency: str) -> go.Figure:
    """Cost per kW by duration; dotted where a function is continued past its last point."""
    longest = 1.25 * max(1.0, *(damage.knots[-1] for damage in functions.values()))
    traces = []
    for (name, damage), colour in zip(functions.items(), cycle(style.SERIES), strict=False):
        surveyed = np.sort(np.concatenate([damage.knots, damage.knots[1:] * (1 - 1e-9)]))
        for hours, dash in ((surveyed, "solid"), (np.array([damage.knots[-1], longest]), "dot")):
            traces.append(
                {
                    "type": "scatter",
                    "mode": "lines+markers" if dash == "solid" else "lines",
                    "name": style.plain(name, 30),
                    "legendgroup": name,
                    "showlegend": dash == "solid",
                    "x": hours.tolist(),
                    "y": damage(hours).tolist(),
                    "line": {"color": colour, "dash": dash},
                    "hovertemplate": "%{x:.3~g} h: %{y:,.3~r}",
                }
            )
    return style.figure(
        traces,
        height=320,
        showlegend=True,
        xaxis=style.titled("Length of the interruption, h"),
        yaxis=style.titled(f"Cost, {money_name(currency)} per kW", rangemode="tozero"),
    )
