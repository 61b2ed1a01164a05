"""How many spares to hold."""

import pandas as pd
import plotly.graph_objects as go

from engine.appraisal.spares import Pool, spare_pools
from engine.methods.names import expected_method
from engine.methods.solver import Solver
from engine.views.common import style
from engine.views.common.bars import bar_figure, bars
from engine.views.common.formats import counted, money, money_name, money_unit, named, percent, spoken
from engine.views.common.outline import Exhibit, Section
from engine.views.pointing.sentences import stand_in

TITLE = "Spares"
HOW_TO_ADD = (
    "To find how many spare transformers to hold, fill in “Beyond repair share”, “Spares”, “Delivery time” and "
    "“Spare cost” for their component type, under Edit tables."
)
_MOST_CHARTS = 2
_IN_A_MESH = (
    "Where two of a type back each other up, the chance that both wait for a delivery is understated once spares are "
    "held, so one more spare may pay."
)


def _saving(pool: Pool) -> float:
    return pool.now.total_cost - pool.best.total_cost


def advice(pool: Pool, currency: str) -> str:
    best = f"{counted(pool.best.spares, 'spare') if pool.best.spares else 'no spare'} of {named(pool.type)}"
    if pool.best.spares == pool.held:
        return f"Holding {best}, as now, costs least."
    return f"Holding {best} costs least: {money(_saving(pool), currency)} a year less than with {pool.held or 'none'}."


def _risk(pool: Pool) -> str:
    if not pool.demand_per_year:
        return f"No fault of {named(pool.type)} is beyond repair."
    short = (
        f"With {pool.held:,} held, {percent(pool.now.no_spare)} of them find no spare"
        if pool.held
        else "None has a spare"
    )
    return (
        f"There are {spoken(pool.demand_per_year)} faults beyond repair a year. {short}, so the unit is out for "
        f"{spoken(pool.now.outage_h)} h on average."
    )


def _chart(pool: Pool, currency: str) -> go.Figure:
    totals = [each.total_cost for each in pool.stocks]
    unit = money_unit(totals, currency)
    colours = [style.GREEN if each is pool.best else style.GREY for each in pool.stocks]
    names = [counted(each.spares, "spare") + (" (now)" if each is pool.now else "") for each in pool.stocks]
    reach = [each / unit.size for each in totals]
    return bar_figure([bars(totals, unit, colours)], names, f"Interruptions and spares, {unit.per_year}", reach)


def _table(found: list[Pool], currency: str) -> pd.DataFrame:
    unit, sells = f"{money_name(currency)}/year", any(each.lost_sales for pool in found for each in pool.stocks)
    return pd.DataFrame(
        {
            "Type": pool.type,
            "Spares": each.spares,
            "Chance of no spare, %": 100 * each.no_spare,
            "Mean outage, h": each.outage_h,
            f"Interruptions, {unit}": each.eic,
            **({f"Lost sales, {unit}": each.lost_sales} if sells else {}),
            f"Spares, {unit}": each.holding_cost,
            f"Total, {unit}": each.total_cost,
        }
        for pool in found
        for each in pool.stocks
    )


def spares_section(solver: Solver, method: str, alternative: str) -> Section:
    found, currency = sorted(spare_pools(solver, method, alternative), key=_saving, reverse=True), solver.case.currency
    if not found:
        return Section(TITLE, "This alternative has no pool of spares.", [], [])
    details = [
        _risk(found[0]),
        *(advice(each, currency) for each in found[1:]),
        "The costs are the whole system's in the first year. A wait of months is priced by the damage functions, "
        "with no mobile unit or other stopgap.",
        _IN_A_MESH
        if solver.built(alternative).network.has_loops and any(each.components > 1 for each in found)
        else "",
        stand_in(method, expected_method(method)),
    ]
    exhibits = [
        Exhibit(f"Total cost by spares of {named(each.type)}", _chart(each, currency), True)
        for each in found[:_MOST_CHARTS]
    ]
    exhibits.append(Exhibit("By number of spares", _table(found, currency)))
    return Section(TITLE, advice(found[0], currency), list(filter(None, details)), exhibits)
