"""Failures as the assets age."""

import plotly.graph_objects as go

from engine.views.ageing.register import Register
from engine.views.common import style
from engine.views.plan.charts import columns, value_axis, year_axis


def failures_chart(register: Register) -> go.Figure:
    years = [register.year_number(at + 1) for at in range(len(register.failures))]
    traces = [columns("Failures from age", years, register.failures.tolist(), style.ORANGE)]
    return style.figure(traces, 250, xaxis=year_axis(years), yaxis=value_axis("Failures a year"))
