"""The sections of a report. Each gives None for a case that has nothing to say in it."""

from engine.appraisal.cost_benefit import compare
from engine.appraisal.maintenance_timing import PlannedOutage
from engine.appraisal.regulation.incentives import has_contracts
from engine.appraisal.robustness import sweep
from engine.appraisal.sensitivity import sensitivity
from engine.case.alternatives.changes import describe
from engine.case.case import EXISTING
from engine.case.schema.regulation import REGULATION_KEYS
from engine.methods.expectation.diagnostics import bridge
from engine.methods.simulation.weather import has_weather
from engine.methods.solver import Solver
from engine.views.common import style
from engine.views.common.formats import counted, money, named
from engine.views.common.outline import Exhibit, Section
from engine.views.common.tables import stacked
from engine.views.common.terms import MAIN_METHODS
from engine.views.costs.charts import cost_map_chart, costliest_chart
from engine.views.costs.sentences import customers_basis, customers_hit, yearly_cost
from engine.views.costs.sources import sources_section
from engine.views.costs.tables import SPLITS, key_figures, split_table
from engine.views.history.section import history_section
from engine.views.importance.section import importance_section
from engine.views.investments.charts import net_benefit_chart, total_cost_chart
from engine.views.investments.sentences import decision, safety_margin
from engine.views.investments.tables import cost_benefit_table
from engine.views.investments.trust import trust
from engine.views.lifetime.charts import cash_flow_chart, cost_against_reliability_chart
from engine.views.lifetime.sentences import lifetime_summary
from engine.views.lifetime.tables import cash_flow_table, gains_table, worth_table
from engine.views.map.investment import investment_section
from engine.views.methods.charts import methods_chart, waterfall_chart
from engine.views.methods.sentences import against_traditional, fuzzy_range
from engine.views.methods.tables import correction_factors_table, fuzzy_corners_table, methods_table
from engine.views.plan.sections import asks_for_plan, plan_sections
from engine.views.profiles.maintenance import maintenance_section
from engine.views.profiles.sentences import costliest_times
from engine.views.profiles.tables import correlations_table
from engine.views.regulation.section import who_pays_section
from engine.views.risk.charts import alternatives_exceedance_chart, histogram_chart
from engine.views.risk.sample import Sample
from engine.views.risk.sentences import against_expectation, bad_year, two_rules
from engine.views.risk.tables import means_table, rankings_table
from engine.views.risk.weather import weather_section
from engine.views.scenarios.charts import scenario_costs_chart, scenario_matrix_chart, scenario_npv_chart
from engine.views.scenarios.sentences import cost_across, least_regret, robustness, settings_not_applied
from engine.views.scenarios.tables import assumptions_table, scenario_appraisals_table, scenario_costs_table
from engine.views.sensitivity.charts import tornado_chart
from engine.views.sensitivity.sentences import sensitivity_basis, switching_sentences, what_decides
from engine.views.sensitivity.tables import switching_table
from engine.workspace.study import Study


def recommendation(study: Study, solver: Solver) -> Section:
    answer, details = decision(solver, study.method), trust(study, solver)
    comparison = compare(solver, study.method)
    if len(comparison.alternatives) == 1:
        return Section("Recommendation", answer, [*details, "No investment can save more than that yearly cost."], [])
    details.insert(0, safety_margin(comparison, compare(solver, "fuzzy")))
    details += [f"{line}." for line in list(describe(study.case, comparison.best.id))[:3]]
    exhibits = [Exhibit("Total cost of each alternative: least is best", total_cost_chart(comparison), True)]
    return Section("Recommendation", answer, details, exhibits)


def where_it_goes(study: Study, solver: Solver) -> Section | None:
    best = compare(solver, study.method).best.id
    if best == EXISTING or not len(study.case["branches"]):
        return None
    return investment_section(study.case, solver.changed(best), solver.detailed(study.method, best), best)


def today(study: Study, solver: Solver) -> Section:
    result, colour = solver.detailed(study.method), style.METHOD_COLOURS[study.method]
    points = stacked(
        study.case.alternatives, lambda key: split_table(solver.detailed(study.method, key), "Delivery point")
    )
    exhibits = [
        Exhibit(
            "Delivery points that lose most", costliest_chart(result.delivery_points, result.currency, colour), True
        ),
        Exhibit("Failures that cost most", costliest_chart(result.causes, result.currency, colour, kinds=True), True),
        Exhibit("Where in the year the cost arises", cost_map_chart(result)),
        *(Exhibit(f"By {by.lower()}", split_table(result, by), page=by == "Sector") for by in SPLITS),
        Exhibit("Points by alternative", points, page=False),
    ]
    details = [costliest_times(result), customers_hit(result.customers)]
    notes = [f"Customers interrupted: {customers_basis(result.customers)}"]
    return Section("Today's cost", yearly_cost(result), details, exhibits, key_figures(result), notes)


def against_history(study: Study, solver: Solver) -> Section | None:
    return history_section(solver) if len(study.case["history"]) else None


def by_method(study: Study, solver: Solver) -> Section:
    found = {method: solver.run(method) for method in study.methods}
    exhibits = [
        Exhibit("Every method on one axis", methods_chart(found), True),
        Exhibit(
            "From traditional to time-correlated", waterfall_chart(bridge(solver.model()), study.case.currency), True
        ),
        Exhibit("By method", methods_table(found).iloc[:, :7]),
        Exhibit("Fuzzy corners", fuzzy_corners_table(found["fuzzy"]), page=False),
        Exhibit("Correction factors", correction_factors_table(solver.model()), page=False),
        Exhibit("Correlations", correlations_table(solver.model()), page=False),
    ]
    return Section("Methods", against_traditional(found), [fuzzy_range(found["fuzzy"])], exhibits)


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
    flows = stacked(investing, lambda key: cash_flow_table(solver, method, key))
    paying = sum(each.npv > 0 for each in comparison.alternatives)
    verb = counted(paying, "investment pays", "investments pay") if paying else "None pays"
    answer = (
        f"{verb}, of {len(investing)} compared. "
        f"{named(leader.name)} has a net present value of {money(leader.npv, comparison.currency)}."
    )
    exhibits = [
        Exhibit("Net benefit: above zero pays", net_benefit_chart(comparison, fuzzy), True),
        Exhibit(f"Cash flow of {named(leader.name)}", cash_flow_chart(solver, method, leader.id), True),
        Exhibit("Cost-benefit", cost_benefit_table(comparison, fuzzy)),
        Exhibit("Over the lifetime", worth_table(comparison)),
        Exhibit("Total cost against reliability", cost_against_reliability_chart(comparison)),
        Exhibit("Who gains, by sector", gains_table(solver, method, leader.id, "Sector")),
        Exhibit("Who gains, by point", gains_table(solver, method, leader.id, "Delivery point"), page=False),
        Exhibit("Cash flows", flows, page=False),
    ]
    return Section("Alternatives", answer, [lifetime_summary(comparison, leader.id)], exhibits)


def investment_plan(study: Study, solver: Solver) -> list[Section] | None:
    return list(plan_sections(solver, study.method)) if asks_for_plan(solver) else None


def by_scenario(study: Study, solver: Solver) -> Section | None:
    if len(study.scenarios) == 1:
        return None
    currency, found = study.case.currency, sweep(solver, study.scenarios, study.method)
    costs = {
        method: {name: solver.in_scenario(each).run(method) for name, each in study.scenarios.items()}
        for method in dict.fromkeys([*MAIN_METHODS, study.method])
    }
    alone, idle = len(found.alternatives) == 1, settings_not_applied(solver, study.scenarios, costs)
    exhibits = [
        Exhibit("The methods in each scenario", scenario_costs_chart(costs, currency), alone, alone),
        Exhibit("Methods by scenario", scenario_costs_table(costs)),
        Exhibit("What scenarios assume", assumptions_table(study.case, study.scenarios)),
    ]
    if alone:
        return Section("Scenarios", cost_across(costs[study.method]), [idle], exhibits)
    exhibits[:0] = [
        Exhibit("Alternatives in each scenario: ★ marks the winner", scenario_matrix_chart(found, "npv", currency)),
        Exhibit("Net present value in each scenario", scenario_npv_chart(found, currency), True, False),
        Exhibit("By scenario", scenario_appraisals_table(found), page=False),
    ]
    answer, exceptions = robustness(found)
    return Section("Scenarios", answer, [exceptions, least_regret(found, currency), idle], exhibits)


def bad_years(study: Study, solver: Solver) -> Section:
    method = study.simulation
    result, sample, comparison = solver.run(method), Sample.of(solver, method), compare(solver, method)
    answer, *details = filter(None, (*bad_year(result), against_expectation(solver, method)))
    exhibits = [
        Exhibit("The simulated years", histogram_chart(sample), True),
        Exhibit("How often a year passes each cost", alternatives_exceedance_chart(solver, comparison), True),
        Exhibit("Percentiles of a year", sample.table(), page=False),
        Exhibit("Simulated means", means_table(result), page=False),
    ]
    if len(comparison.alternatives) > 1:
        details.append(two_rules(comparison))
        exhibits.append(Exhibit("Risk rankings", rankings_table(comparison)))
    return Section("Risk", answer, details, exhibits)


def weather(study: Study, solver: Solver) -> Section | None:
    return weather_section(solver) if has_weather(study.case, study.sliders) else None


def components(study: Study, solver: Solver) -> Section | None:
    return importance_section(solver, study.method) if len(study.case["branches"]) else None


def maintenance(study: Study, solver: Solver) -> Section:
    return maintenance_section(solver, PlannedOutage(working_hours=(7, 17)))


def regulation(study: Study, solver: Solver) -> Section | None:
    """Left out unless the case has weather, contracts or a regulation of its own, or the method is chronological."""
    regulated = any(study.sliders.setting(study.case, key.name) != key.default for key in REGULATION_KEYS)
    wanted = regulated or study.method == "chronological" or has_weather(study.case, study.sliders)
    return who_pays_section(solver) if wanted or has_contracts(solver) else None


def deciding_assumption(study: Study, solver: Solver) -> Section:
    found = sensitivity(solver, study.method)
    decided = len(found.names) > 1
    bars, title = (found.net_benefit, "Net benefit") if decided else (found.cost, "Cost")
    subject = named(found.names[found.alternative]) if decided else "the existing system"
    chart = tornado_chart(bars, title, found.currency, decided)
    exhibits = [Exhibit(f"{title} of {subject}, one input at a time", chart, True)]
    if decided:
        exhibits.append(Exhibit("Switching values", switching_table(found), page=False))
    details = [*(switching_sentences(found)[:4] if decided else []), sensitivity_basis(found, study.method)]
    return Section("What decides", what_decides(found), details, exhibits)


def customer_costs(study: Study, solver: Solver) -> Section | None:
    return sources_section(study.case)


SECTIONS = (
    recommendation,
    where_it_goes,
    today,
    against_history,
    by_method,
    alternatives,
    by_scenario,
    investment_plan,
    bad_years,
    weather,
    regulation,
    deciding_assumption,
    components,
    maintenance,
    customer_costs,
)
