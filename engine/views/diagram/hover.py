"""Hover text: names and figures."""

from typing import Any

from engine.views.common.formats import energy, money, spoken
from engine.views.common.style import plain


def card(kind: str, name: str, *lines: str) -> str:
    return "<br>".join([f"{kind} <b>{plain(name, 60)}</b>", *filter(None, lines)])


def suffered(point: Any, currency: str) -> list[str]:
    """The figures of a row of `Result.delivery_points`."""
    return [
        f"Interruption cost: {plain(money(point.eic, currency))} a year",
        f"Energy not supplied: {energy(point.eens_kwh)} a year",
        f"{spoken(point.interruptions)} interruptions and {spoken(point.outage_h)} h a year",
    ]


def caused(cost: float, currency: str) -> str:
    return f"Cost that it causes: {plain(money(cost, currency))} a year"
