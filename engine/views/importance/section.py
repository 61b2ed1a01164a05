"""Which components matter most, for pages and reports."""

import pandas as pd
import plotly.graph_objects as go

from engine.appraisal.importance import Importance, importance
from engine.case.case import EXISTING
from engine.methods.solver import Solver
from engine.views.common import style
from engine.views.common.bars import bar_figure, bars
from engine.views.common.formats import Unit, money_unit
from engine.views.common.outline import Exhibit, Section
from engine.views.importance.sentences import LABELS, answer, basis, headers
from engine.views.pointing.sentences import stand_in

TITLE = "Importance"
_MOST_BARS = 8


def _chart(found: Importance, index: str, measure: str) -> go.Figure:
    column = f"{index}_{measure}"
    top = found.components.dropna(subset=column).nlargest(_MOST_BARS, column)
    values, names = top[column].tolist(), top["id"].tolist()
    unit = money_unit(values, found.currency) if index == "eic" else Unit(1, "h")
    title, colour = (
        f"{'Cost' if index == 'eic' else 'Outage time'}, {unit.per_year}",
        style.METHOD_COLOURS[found.method],
    )
    return bar_figure([bars(values, unit, colour)], names, title, [each / unit.size for each in values])


def importance_table(found: Importance, index: str) -> pd.DataFrame:
    rows, names = (
        found.components.sort_values(f"{index}_avoidable", ascending=False, kind="stable"),
        headers(found, index),
    )
    columns = {name: rows[f"{index}_{each}"] * (100 if each == "share" else 1) for each, name in names.items()}
    return pd.DataFrame({"Component": rows["id"], **columns}).reset_index(drop=True)


def importance_section(solver: Solver, method: str, alternative: str = EXISTING, index: str = "eic") -> Section:
    """`index` is "eic" or "saidi_h"."""
    found = importance(solver, method, alternative)
    headline, *details = answer(found, index)
    if not found.system[index] or found.components.empty:
        return Section(TITLE, headline, [], [])
    table = importance_table(found, index)
    exhibits = [
        Exhibit(LABELS["avoidable"], _chart(found, index, "avoidable"), True),
        Exhibit(LABELS["always_out"], _chart(found, index, "always_out"), True),
        Exhibit("Components by importance", table, page=len(table) <= 50),
    ]
    return Section(
        TITLE, headline, list(filter(None, [*details, *basis(found), stand_in(method, found.method)])), exhibits
    )
