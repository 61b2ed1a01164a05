"""A study's report, with all that is needed to reproduce it."""

import itertools
from dataclasses import replace
from datetime import date

from engine.appraisal.cost_benefit import compare
from engine.appraisal.robustness import sweep
from engine.case.case import EXISTING
from engine.methods.simulation.distributions import Distribution
from engine.methods.solver import Solver
from engine.methods.warnings import added
from engine.reports.command import reproducing
from engine.reports.sections import SECTIONS
from engine.version import __version__
from engine.views.case.sentences import contents
from engine.views.common.formats import percent
from engine.views.common.outline import Report, Section
from engine.views.common.terms import method_name
from engine.views.scenarios.tables import settings_table
from engine.views.supply.findings import findings_for
from engine.workspace.study import Study


def _with_sliders_saved(study: Study) -> Study:
    names = (f"As reported {count}" if count > 1 else "As reported" for count in itertools.count(1))
    free = next(name for name in names if name not in study.case.scenarios)
    return study.saved_as(free, "The sliders as they stood for the report.") if study.moved else study


def _drawn(name: str, distribution: Distribution) -> str:
    if distribution.kind in ("fixed", "exponential", "histogram"):  # whose spread is not a setting
        return f"{name} {distribution.kind}"
    return f"{name} {distribution.kind} with spread {percent(distribution.spread)}"


def _facts(study: Study, solver: Solver) -> dict[str, str]:
    case, run, varies = study.case, solver.run(study.simulation).details, solver.variability
    rate, years, growth = (
        study.sliders.setting(case, key) for key in ("discount_rate", "horizon_years", "load_growth")
    )
    price_year = case.setting("price_year")
    found = {
        "Case": contents(case),
        "Source": case.setting("source"),
        "Money": case.currency + (f", prices of {price_year:.0f}" if price_year else ""),
        "Method and scenario": f"{method_name(study.method)}; {study.scenario_name}",
        "Appraisal": f"Discount rate {rate * 100:g} %, horizon {years:g} years, load growth {growth * 100:g} % a year",
        "Simulation": f"{run['years']:,} years, random seed {run['seed']}; "
        + ", ".join(_drawn(name, getattr(varies, name)) for name in ("duration", "load", "cost")),
        "Made with": f"Gridworth {__version__} on {date.today():%Y-%m-%d}; case fingerprint {case.digest[:12]}",
        **reproducing(study.method, study.scenario_name, run["years"], run["seed"]),
    }
    return {name: text for name, text in found.items() if text}


def report_of(study: Study, solver: Solver) -> Report:
    """The solver lends its cache and its progress."""
    study = _with_sliders_saved(study)
    solver = replace(solver, case=study.case, scenario=study.sliders, effort=study.effort)
    # First, while the sections can still use these comparisons: the last of them may push all else out of the cache.
    own = compare(solver, study.method).warnings
    for method in ("fuzzy", study.simulation):
        own = added(own, compare(solver, method).warnings)
    warnings = [*study.case.warnings, *sweep(solver, study.scenarios, study.method).warnings(own)]
    if study.drafts:
        warnings.append("Unfinished edits of the case are left out.")
    sections = []
    for done, make in enumerate(SECTIONS):
        solver.progress("Writing the report", done / len(SECTIONS))
        made = make(study, solver)
        for section in [made] if isinstance(made, Section) else made or []:
            sections.append(replace(section, details=list(filter(None, section.details))))
            warnings += section.warnings
    found = [finding(solver, study.method, EXISTING) for finding in findings_for(study.case).values()]
    warnings += [warning for section in found for warning in section.warnings]
    after = next(place for place, section in enumerate(sections) if section.figures) + 1
    sections[after:after] = found
    return Report(
        title=study.case.name,
        subtitle=f"What supply interruptions cost, and which investment pays · {study.scenario_name}",
        sections=sections,
        facts=_facts(study, solver),
        sliders=settings_table(study.case, {"Position": study.sliders}),
        warnings=list(dict.fromkeys(map(str, warnings))),
        case=study.case,
    )
