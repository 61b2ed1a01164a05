"""The plan, as sections of the reports and as a workbook of its own."""

from collections.abc import Iterator

import pandas as pd

from engine.appraisal.plan.choices import across_scenarios, by_budget
from engine.appraisal.plan.result import Plan
from engine.appraisal.plan.search import plan
from engine.case.problems import CaseError
from engine.files.spreadsheets import workbook_bytes
from engine.methods.solver import Solver
from engine.views.ageing.charts import failures_chart
from engine.views.ageing.register import register_of
from engine.views.ageing.sentences import BASIS, due, failures_rise
from engine.views.ageing.tables import assets_table
from engine.views.common.formats import counted, named
from engine.views.common.outline import Exhibit, Section
from engine.views.common.terms import method_name
from engine.views.plan import charts, sentences, tables
from engine.views.plan.drawing import Places
from engine.views.plan.terms import reliability_index

INDEX_TITLES = {"eic": "Interruption cost", "saidi_h": "Time without supply (SAIDI)", "eens_kwh": "Energy not supplied"}
_ON_A_SLIDE = 8
_FEW_CANDIDATES, _FEW_BRANCHES = 20, 100  # up to which a report also plans for other budgets and scenarios


def asks_for_plan(solver: Solver) -> bool:
    """Whether the case or the scenario has a budget, targets, rules or ages."""
    case = solver.case
    asked = (solver.scenario.setting(case, key) is not None for key in ("budget", "plan_saifi", "plan_saidi_h"))
    return bool(any(asked) or len(case["budgets"]) or len(case["plan_rules"]) or solver.ageing())


def programme_workbook(found: Plan, case: str, scenario: str) -> bytes:
    said = [each(found) for each in (sentences.headline, sentences.what_is_chosen, sentences.effect)]
    summary = [("Case", case), ("Scenario", scenario), ("Method", method_name(found.method))]
    summary += [("Plan", each) for each in (*said, sentences.targets_outcome(found)) if each]
    summary += [("Warning", each) for each in found.warnings]
    sheets = {"Programme": tables.programme_table(found), "By year": tables.years_table(found)}
    return workbook_bytes(sheets | {"Summary": pd.DataFrame(summary, columns=["Subject", "Finding"])})


def _programme(found: Plan) -> Section:
    details = [sentences.what_is_chosen(found), sentences.targets_outcome(found)]
    index = reliability_index(found)
    exhibits = [
        Exhibit("Investment by year", charts.spending_chart(found), True),
        Exhibit("Largest projects", tables.largest_table(found, _ON_A_SLIDE), True, False),
        Exhibit("Timeline", charts.timeline_chart(found)),
        Exhibit("Programme", tables.programme_table(found)),
    ]
    if not found.built:
        exhibits = [Exhibit(f"{INDEX_TITLES[index]} with nothing built", charts.index_chart(found, index, False), True)]
        details.append(sentences.doing_nothing(found))
    exhibits.append(Exhibit("Plan by year", tables.years_table(found), page=False))
    notes = ["The candidates are the case's alternatives and aged assets. Suggested measures are not tried."]
    return Section("Plan", sentences.headline(found), details, exhibits, notes=notes, warnings=list(found.warnings))


def _effect(found: Plan) -> Section:
    exhibits = [
        Exhibit(f"{INDEX_TITLES[index]} by year", charts.index_chart(found, index), True)
        for index in ("eic", reliability_index(found))
    ]
    details = ["Each year's network is solved at that year's load and ages."]
    return Section("What the plan does", sentences.effect(found), details, exhibits)


def _where(solver: Solver, found: Plan) -> Section:
    places = Places(solver, found)
    part = next(iter(places.parts), "")
    drawing = places.figure(part)
    drawing.layout.meta = "drawing"
    title = "On the map" if places.is_on_map else "In the single-line diagram, with the costs that remain"
    years = sum(bool(each.projects) for each in found.years)
    answer = f"The plan builds {counted(len(found.built), 'project')} in {counted(years, 'year')}."
    details = ["Each year has its own colour and symbol, and the dearest projects are named.", places.unmarked(part)]
    details += [f"The drawing is of {named(part)}, where the plan invests most."] if part else []
    return Section("Where the plan builds", answer, details, [Exhibit(title, drawing, True)])


def _others(solver: Solver, method: str, found: Plan) -> Iterator[Section]:
    plans = by_budget(solver, method)
    exhibits = [
        Exhibit("Net present value for each yearly budget", charts.budgets_chart(plans, found), True),
        Exhibit("Plan by budget", tables.budgets_table(plans)),
    ]
    details = ["Each budget has its own best plan.", "The blue one is that of the report." if found.built else ""]
    yield Section("The plan's budget", sentences.what_budgets_buy(plans, found), details, exhibits)
    if solver.case.scenarios and found.built:
        spread = across_scenarios(solver, method)
        exhibits = [
            Exhibit("This plan in each scenario", charts.scenarios_chart(spread), True),
            Exhibit("Plan by scenario", tables.scenarios_table(spread)),
            Exhibit("Years chosen by scenario", tables.choices_table(spread), page=False),
        ]
        yield Section("The plan in each scenario", sentences.across(spread), sentences.across_details(spread), exhibits)


def _ageing(solver: Solver, method: str, found: Plan | None) -> Iterator[Section]:
    if not (register := register_of(solver, method)):
        return
    exhibits = [
        Exhibit("Failures from age, if nothing is replaced", failures_chart(register), True),
        Exhibit("Replacement years", assets_table(register, found)),
    ]
    details = [failures_rise(register), sentences.doing_nothing(found) if found else ""]
    yield Section("Ageing", due(register), details, exhibits, notes=[BASIS])


def plan_sections(solver: Solver, method: str) -> Iterator[Section]:
    try:
        found = plan(solver, method)
    except CaseError as error:
        said = list(map(str, error.problems))
        yield Section(
            "Plan", "No plan can be made.", said, [], warnings=[f"No plan can be made: {each}" for each in said]
        )
        yield from _ageing(solver, method, None)
        return
    yield _programme(found)
    if found.built:
        yield _effect(found)
    if found.built and len(solver.case["branches"]):
        yield _where(solver, found)
    if 0 < found.candidates <= _FEW_CANDIDATES and len(solver.case["branches"]) <= _FEW_BRANCHES:
        yield from _others(solver, method, found)
    yield from _ageing(solver, method, found)
