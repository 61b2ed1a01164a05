"""The sections of a report. Each gives None for a case that has nothing to say in it."""

from engine.appraisal.cost_benefit import compare
from engine.appraisal.maintenance_timing import PlannedOutage
from engine.appraisal.robustness import sweep
from engine.appraisal.sensitivity import sensitivity
from engine.case.alternatives.changes import describe
from engine.case.case import EXISTING
from engine.case.schema.regulation import REGULATION_KEYS
from engine.methods.expectation.diagnostics import bridge
from engine.methods.simulation.weather import has_weather
from engine.methods.solver import Solver
from engine.views import lifetime, risk, sentences, style, tables
from engine.views import sensitivity as switching
from engine.views.charts import investments, methods, results, scenarios
from engine.views.charts import lifetime as lifetime_charts
from engine.views.charts import risk as risk_charts
from engine.views.charts.sensitivity import tornado
from engine.views.formats import counted, money
from engine.views.outline import Exhibit, Section
from engine.views.regulation import who_pays
from engine.views.terms import MAIN_METHODS, key_figures
from engine.views.timing import cheapest_window
from engine.views.verdict import decision, trust
from engine.views.weather import with_and_without
from engine.workspace.study import Study


def recommendation(study: Study, solver: Solver) -> Section:
    answer, details = decision(study, solver), trust(study, solver)
    comparison = compare(solver, study.method)
    if len(comparison.alternatives) == 1:
        return Section("Recommendation", answer, [*details, "No investment can save more than that yearly cost."], [])
    details.insert(0, sentences.margin(comparison, compare(solver, "fuzzy")))
    details += [f"{line}." for line in list(describe(study.case, comparison.best.id))[:3]]
    exhibits = [Exhibit("Total cost of each alternative: least is best", investments.total_cost(comparison), True)]
    return Section("Recommendation", answer, details, exhibits)


def today(study: Study, solver: Solver) -> Section:
    result, colour = solver.detailed(study.method), style.METHOD_COLOURS[study.method]
    points = tables.stacked(
        study.case.alternatives, lambda key: tables.split(solver.detailed(study.method, key), "Delivery point")
    )
    exhibits = [
        Exhibit(
            "Delivery points that lose most", results.costliest(result.delivery_points, result.currency, colour), True
        ),
        Exhibit("Failures that cost most", results.costliest(result.causes, result.currency, colour), True),
        Exhibit("Where in the year the cost arises", results.cost_map(result)),
        *(Exhibit(f"By {by.lower()}", tables.split(result, by), page=by == "Sector") for by in tables.SPLITS),
        Exhibit("Points by alternative", points, page=False),
    ]
    return Section("Today's cost", sentences.cost(result), [sentences.timing(result)], exhibits, key_figures(result))


def by_method(study: Study, solver: Solver) -> Section:
    found = {method: solver.run(method) for method in study.methods}
    exhibits = [
        Exhibit("Every method on one axis", methods.side_by_side(found), True),
        Exhibit(
            "From traditional to time-correlated", methods.waterfall(bridge(solver.model()), study.case.currency), True
        ),
        Exhibit("By method", tables.by_method(found).iloc[:, :7]),
        Exhibit("Fuzzy corners", tables.fuzzy_corners(found["fuzzy"]), page=False),
        Exhibit("Correction factors", tables.correction_factors(solver.model()), page=False),
        Exhibit("Correlations", tables.correlations(solver.model()), page=False),
    ]
    return Section("Methods", sentences.methods(found), [sentences.fuzzy_range(found["fuzzy"])], exhibits)


def alternatives(study: Study, solver: Solver) -> Section | None:
    comparison, fuzzy, method = compare(solver, study.method), compare(solver, "fuzzy"), study.method
    if len(comparison.alternatives) == 1:
        return None
    leader = (
        comparison.best
        if comparison.best.id != EXISTING
        else max(comparison.alternatives[1:], key=lambda each: each.npv)
    )
    investing = {each.id: each.name for each in comparison.alternatives[1:]}
    flows = tables.stacked(investing, lambda key: lifetime.cash_flow_table(solver, method, key))
    paying = sum(each.npv > 0 for each in comparison.alternatives)
    verb = counted(paying, "investment pays", "investments pay") if paying else "None pays"
    answer = (
        f"{verb}, of {len(investing)} compared. "
        f"{sentences.named(leader.name)} has a net present value of {money(leader.npv, comparison.currency)}."
    )
    exhibits = [
        Exhibit("Net benefit: above zero pays", investments.net_benefit(comparison, fuzzy), True),
        Exhibit(
            f"Cash flow of {sentences.named(leader.name)}", lifetime_charts.cash_flow(solver, method, leader.id), True
        ),
        Exhibit("Cost-benefit", tables.appraisals(comparison, fuzzy)),
        Exhibit("Over the lifetime", lifetime.measures_table(comparison)),
        Exhibit("Total cost against reliability", lifetime_charts.cost_against_reliability(comparison)),
        Exhibit("Who gains, by sector", lifetime.who_gains(solver, method, leader.id, "Sector")),
        Exhibit("Who gains, by point", lifetime.who_gains(solver, method, leader.id, "Delivery point"), page=False),
        Exhibit("Cash flows", flows, page=False),
    ]
    return Section("Alternatives", answer, [lifetime.summary(comparison, leader.id)], exhibits)


def by_scenario(study: Study, solver: Solver) -> Section | None:
    if len(study.scenarios) == 1:
        return None
    currency, found = study.case.currency, sweep(solver, study.scenarios, study.method)
    costs = {
        method: {name: solver.in_scenario(each).run(method) for name, each in study.scenarios.items()}
        for method in dict.fromkeys([*MAIN_METHODS, study.method])
    }
    alone, idle = len(found.alternatives) == 1, sentences.not_applied(solver, study.scenarios, costs)
    exhibits = [
        Exhibit("The methods in each scenario", scenarios.methods_across(costs, currency), alone, alone),
        Exhibit("Methods by scenario", tables.methods_across(costs)),
        Exhibit("What scenarios assume", tables.assumptions(study.case, study.scenarios)),
    ]
    if alone:
        return Section("Scenarios", sentences.cost_across(costs[study.method]), [idle], exhibits)
    exhibits[:0] = [
        Exhibit("Alternatives in each scenario: ★ marks the winner", scenarios.matrix(found, "npv", currency)),
        Exhibit("Net present value in each scenario", scenarios.npv_across(found, currency), True, False),
        Exhibit("By scenario", tables.across_scenarios(found), page=False),
    ]
    answer, exceptions = sentences.robustness(found)
    return Section("Scenarios", answer, [exceptions, sentences.least_regret(found, currency), idle], exhibits)


def bad_years(study: Study, solver: Solver) -> Section:
    method = study.simulation
    result, sample, comparison = solver.run(method), risk.Sample.of(solver, method), compare(solver, method)
    answer, *details = filter(None, (*risk.bad_year(result), risk.against_expectation(solver, method)))
    exhibits = [
        Exhibit("The simulated years", risk_charts.histogram(sample), True),
        Exhibit("How often a year passes each cost", risk_charts.exceedances(solver, comparison), True),
        Exhibit("Percentiles of a year", sample.table(), page=False),
        Exhibit("Simulated means", risk.means(result), page=False),
    ]
    if len(comparison.alternatives) > 1:
        details.append(risk.two_rules(comparison))
        exhibits.append(Exhibit("Risk rankings", risk.rankings(comparison)))
    return Section("Risk", answer, details, exhibits)


def weather(study: Study, solver: Solver) -> Section | None:
    return with_and_without(solver) if has_weather(study.case, study.sliders) else None


def maintenance(study: Study, solver: Solver) -> Section:
    return cheapest_window(solver, PlannedOutage(working_hours=(7, 17)))


def regulation(study: Study, solver: Solver) -> Section | None:
    """Left out unless the case has weather or a regulation of its own, or the method is the chronological one."""
    regulated = any(study.sliders.setting(study.case, key.name) != key.default for key in REGULATION_KEYS)
    wanted = regulated or study.method == "chronological" or has_weather(study.case, study.sliders)
    return who_pays(solver) if wanted else None


def what_decides(study: Study, solver: Solver) -> Section:
    found = sensitivity(solver, study.method)
    decided = len(found.names) > 1
    bars, title = (found.net_benefit, "Net benefit") if decided else (found.cost, "Cost")
    subject = sentences.named(found.names[found.alternative]) if decided else "the existing system"
    chart = tornado(bars, title, found.currency, decided)
    exhibits = [Exhibit(f"{title} of {subject}, one input at a time", chart, True)]
    if decided:
        exhibits.append(Exhibit("Switching values", switching.switching_table(found), page=False))
    details = [*(switching.switching_sentences(found)[:4] if decided else []), switching.basis(found, study.method)]
    return Section("What decides", switching.headline(found), details, exhibits)


SECTIONS = (
    recommendation,
    today,
    by_method,
    alternatives,
    by_scenario,
    bad_years,
    weather,
    regulation,
    what_decides,
    maintenance,
)
