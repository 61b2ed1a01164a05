"""What storms do to the year's cost."""

import pandas as pd

from engine.case.case import EXISTING
from engine.methods.simulation.statistics import mean_with_error
from engine.methods.solver import Solver
from engine.views.common import style
from engine.views.common.bars import bar_figure, bars
from engine.views.common.formats import money, money_name, money_unit, percent
from engine.views.common.outline import Exhibit, Section
from engine.views.risk.charts import exceedance_chart
from engine.views.risk.sample import Sample

METHOD = "chronological"


def weather_section(solver: Solver, alternative: str = EXISTING) -> Section:
    currency = solver.case.currency
    solvers = {"Without weather": solver.in_scenario(solver.scenario.set("weather", "off")), "With weather": solver}
    colours = dict(zip(solvers, (style.GREY, style.METHOD_COLOURS[METHOD]), strict=True))
    samples = {name: Sample.of(each, METHOD, alternative) for name, each in solvers.items()}
    measures = ["Average year", "1 in 20 passes (VaR)", "Worst 5 % (CVaR)"]
    values = {name: [float(each.values.mean()), each.var, each.cvar] for name, each in samples.items()}
    calm, stormy = values.values()
    unit = money_unit([*calm, *stormy], currency)
    chart = bar_figure(
        [bars(values[name], unit, colours[name], name=name) for name in solvers],
        measures,
        f"Cost, {unit.per_year}",
        [value / unit.size for value in (*calm, *stormy)],
        showlegend=True,
        barmode="group",
        height=270,
    )
    rows = [f"{measure}, {money_name(currency)}" for measure in (*measures, "Standard error of the average")]
    table = {"Measure": [*rows, "Interruptions (SAIFI), per year"]} | {
        name: [*values[name], mean_with_error(samples[name].values)[1], each.run(METHOD, alternative).system["saifi"]]
        for name, each in solvers.items()
    }
    change = f", {percent(stormy[2] / calm[2] - 1, signed=True)}" if calm[2] else ""
    return Section(
        "Weather",
        f"With weather, the worst 5 % of years cost {money(stormy[2], currency)} against "
        f"{money(calm[2], currency)} without{change}.",
        [
            f"The average year goes from {money(calm[0], currency)} to {money(stormy[0], currency)}.",
            "Storms bunch the faults and slow their repair, and outages that overlap count as one.",
        ],
        [
            Exhibit("The year's cost, with and without weather", chart, True),
            Exhibit(
                "How often a year passes each cost",
                exceedance_chart({n: (samples[n], colours[n]) for n in solvers}),
                True,
            ),
            Exhibit("With and without weather", pd.DataFrame(table)),
        ],
    )
