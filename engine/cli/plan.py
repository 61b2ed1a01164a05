"""`gridworth plan`."""

import math
import sys
from dataclasses import replace
from typing import Annotated, Any

import typer

from engine.case.problems import refusal
from engine.cli.options import (
    AsJson,
    CaseName,
    DecimalMark,
    Encoding,
    MappingFile,
    Method,
    ScenarioName,
    Scheduler,
    WorkerCount,
)
from engine.methods.names import DEFAULT_METHOD


def _asked(flags: dict[str, tuple[str, float | None]]) -> dict[str, float]:
    """The scenario's settings, from each flag's parameter and value."""
    from engine.case.schema import PARAMETERS

    found = {}
    for flag, (parameter, value) in flags.items():
        column = PARAMETERS[parameter]
        if value is None:
            continue
        found[parameter] = column.maximum if (flag, value) == ("--budget", math.inf) else value
        if not column.minimum <= found[parameter] <= column.maximum:
            raise refusal(f"{flag} must be a number from {column.minimum:g} to {column.maximum:g}, and not {value}.")
    return found


def plan(
    source: CaseName,
    budget: Annotated[
        float | None, typer.Option(metavar="X", help="What may be invested in each year; inf is no limit.")
    ] = None,
    years: Annotated[int | None, typer.Option(metavar="N", help="Years in which the plan may build.")] = None,
    saifi: Annotated[float | None, typer.Option(metavar="X", help="The highest SAIFI that it may leave.")] = None,
    saidi: Annotated[float | None, typer.Option(metavar="HOURS", help="The highest SAIDI that it may leave.")] = None,
    targets_from: Annotated[
        int | None, typer.Option(metavar="N", help="First year of the plan that must meet the targets; else its last.")
    ] = None,
    suggest: Annotated[bool, typer.Option("--suggest", help="Also try suggested measures.")] = False,
    budgets: Annotated[bool, typer.Option("--by-budget", help="Also plan for smaller and larger budgets.")] = False,
    scenarios: Annotated[bool, typer.Option("--by-scenario", help="Also value the plan in each scenario.")] = False,
    assets: Annotated[bool, typer.Option("--assets", help="Also give each asset's replacement year.")] = False,
    method: Method = DEFAULT_METHOD,
    scenario: ScenarioName = None,
    as_json: AsJson = False,
    workers: WorkerCount = 0,
    scheduler: Scheduler = "",
    decimal: DecimalMark = None,
    encoding: Encoding = None,
    mapping: MappingFile = None,
) -> None:
    """Print what to build in which year, for the money there is."""
    from engine.api import solver_for
    from engine.appraisal.plan import choices, search
    from engine.case.scenario import BASE, saved_scenario
    from engine.cli.inputs import connected_workers, open_case
    from engine.cli.output import print_json, tell, titled
    from engine.cli.progress import progress_on
    from engine.views.ageing.register import register_of
    from engine.views.plan import terminal
    from engine.views.plan.as_json import budgets_json

    flags = {"--budget": ("budget", budget), "--years": ("plan_years", years), "--saifi": ("plan_saifi", saifi)}
    asked = _asked(flags | {"--saidi": ("plan_saidi_h", saidi), "--targets-from": ("plan_targets_from", targets_from)})
    case = open_case(source, decimal, encoding, mapping)
    if suggest and not len(case["branches"]):
        raise refusal("--suggest places measures in a network, and this case has none. Leave it out.")
    settings = saved_scenario(case, scenario or BASE)
    for parameter, value in asked.items():
        settings = settings.set(parameter, value)
    solver = solver_for(case, settings, workers=connected_workers(workers, scheduler))
    with progress_on(sys.stderr) as progress:
        solver = replace(solver, progress=progress)
        measures = search.suggested_measures(solver) if suggest else []
        plans = choices.by_budget(solver, method, measures) if budgets else {}
        found = search.plan(solver, method, measures)
        spread = choices.across_scenarios(solver, method, measures) if scenarios else None
        register = register_of(solver, method) if assets else None
    tell("Warning", found.warnings, case.warnings)
    if targets_from and not found.targets:
        tell("Warning", ["The plan has no targets, so --targets-from does nothing. Add --saifi or --saidi."])
    if as_json:
        more: dict[str, Any] = {"by_budget": budgets_json(plans)} if plans else {}
        more |= {"by_scenario": spread.to_json()} if spread else {}
        more |= {"assets": register.to_json() if register else []} if assets else {}
        print_json(found.to_json() | more)
        return
    terminal.print_plan(out := titled(case.name, scenario, found.method), found)
    if plans:
        terminal.print_budgets(out, plans, found)
    if spread:
        terminal.print_scenarios(out, spread)
    if assets:
        terminal.print_assets(out, register, found)
