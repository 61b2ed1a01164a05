"""`gridworth expand`."""

from typing import Annotated

import typer

from engine.cli.options import AsJson, CaseName, DecimalMark, Encoding, MappingFile, ScenarioName


def expand(
    source: CaseName,
    growth: Annotated[
        float | None, typer.Option(metavar="SHARE", help="Yearly load growth, such as 0.02; else the study's.")
    ] = None,
    years: Annotated[int | None, typer.Option(metavar="N", help="Years to plan; else the study's horizon.")] = None,
    target: Annotated[
        float | None, typer.Option(metavar="X", help="Highest acceptable risk; else the study's risk_target.")
    ] = None,
    alternative: Annotated[str, typer.Option(metavar="ID", help="The alternative to build first.")] = "existing",
    scenario: ScenarioName = None,
    as_json: AsJson = False,
    decimal: DecimalMark = None,
    encoding: Encoding = None,
    mapping: MappingFile = None,
) -> None:
    """Print which generating units to add in which year."""
    from engine.api import solver_for
    from engine.appraisal.expansion.plans import expansion
    from engine.case.scenario import BASE, saved_scenario
    from engine.cli.inputs import open_case
    from engine.cli.output import print_json, tell, titled
    from engine.views.common.outline import cells
    from engine.views.common.printer import header
    from engine.views.supply.expansion import expansion_sentences, present_cost_table, schedule_table

    case = open_case(source, decimal, encoding, mapping)
    settings = saved_scenario(case, scenario or BASE)
    for parameter, value in {"load_growth": growth, "horizon_years": years, "risk_target": target}.items():
        if value is not None:
            settings = settings.set(parameter, value)
    found = expansion(solver_for(case, settings), alternative)
    tell("Warning", found.warnings, case.warnings)
    if as_json:
        print_json(found.to_json())
        return
    out = titled(case.name, case.alternatives[alternative], scenario)
    for line in expansion_sentences(found):
        out.line(line)
    for table in (present_cost_table(found), schedule_table(found)):
        out.table([header(name) for name in table.columns], cells(table))
