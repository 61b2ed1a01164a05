"""The cut sets of a meshed network."""

import numpy as np
import pandas as pd

from engine.arrays import lookup
from engine.methods.names import DEFAULT_METHOD, SIMULATIONS
from engine.methods.solver import Solver
from engine.outages.event_list import points_cut_off
from engine.views.common import style
from engine.views.common.formats import counted, money, percent, spoken
from engine.views.common.outline import Exhibit, Section
from engine.views.common.terms import Term
from engine.views.costs.charts import costliest_chart

_MOST_CUTS = 1000
_TOO_RARE = "A simulation would seldom draw an overlap, so these are the time-correlated means."
_EVENTS = Term("Events", "Outages, alone or together, that cut a delivery point off.")
_SINGLE = Term("Cost from single failures", "The share of the cost that needs no second outage.")
_LEFT_OUT = Term("Left out, at most", "The time for which more parts of the mesh are out at once than were studied.")


def cut_sets_section(solver: Solver, method: str, alternative: str) -> Section:
    exact = DEFAULT_METHOD if method in SIMULATIONS else method
    result, outages = solver.run(exact, alternative), solver.model(alternative).exposure.outages
    found, causes = result.details.get("cut_sets"), result.causes
    if found is None:
        return Section("Cut sets", "This alternative is radial, so every cut is a single failure.", [], [])
    size = np.maximum(np.bincount(outages.members.cause, minlength=len(outages.causes.name)), 1)
    names = causes["id"].to_numpy(object)
    reach = points_cut_off(outages)[outages.causes.failure]
    likeliest = np.argsort(-outages.causes.rate * (reach > 0), kind="stable")  # of the ways in which each can end
    points = reach[likeliest[lookup(names, outages.causes.name[likeliest])]]
    causes = causes.assign(order=size[lookup(names, outages.causes.name)], points=points)
    causes = causes[causes["points"] > 0].sort_values("eic", ascending=False, kind="stable")
    hours = spoken(found["left_out_h"])
    details = [
        "A cut set is a group of outages that together disconnect a delivery point.",
        f"Up to {counted(found['order'], 'outage')} at once were studied; more are on for at most {hours} h a year.",
    ]
    if exact != method:
        details.append(_TOO_RARE)
    if not (total := causes["eic"].sum()):
        return Section("Cut sets", "No cut set that was studied has a cost.", details, [])
    top, colour, currency = causes.iloc[0], style.METHOD_COLOURS[exact], result.currency
    single, shown = causes["eic"][causes["order"] == 1].sum() / total, causes.head(_MOST_CUTS)
    table = pd.DataFrame(
        {
            "Cut set": shown["id"],
            "Outages at once": shown["order"],
            "Points cut off": shown["points"],
            "Energy not supplied, kWh a year": shown["eens_kwh"],
            f"Cost, {currency} a year".replace(",  ", " "): shown["eic"],
        }
    ).reset_index(drop=True)
    exhibits = [
        Exhibit("Cut sets that cost most", costliest_chart(causes, currency, colour), True),
        Exhibit(
            "Components, counting every cut set that holds them",
            costliest_chart(result.components, currency, colour),
            True,
        ),
        Exhibit("Costliest cut sets", table, page=len(table) <= 50),
    ]
    figures = {_EVENTS: (f"{len(causes):,}", ""), _SINGLE: (percent(single), ""), _LEFT_OUT: (hours, "h a year")}
    answer = f"The costliest cut set is {top['id']}, at {money(top['eic'], currency)} a year."
    return Section("Cut sets", answer, details, exhibits, figures)
