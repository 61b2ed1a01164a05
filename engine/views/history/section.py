"""The log beside the model, as a section of the reports."""

from engine.appraisal.history.comparison import compare_history
from engine.case.problems import CaseError
from engine.methods.solver import Solver
from engine.views.common.outline import Exhibit, Section
from engine.views.history.charts import years_chart
from engine.views.history.sentences import AT_REST, basis, cautions, feeder_verdict, verdict, verdict_details
from engine.views.history.tables import feeders_table, key_figures, major_days_table, whole_table, years_table
from engine.views.history.terms import ALL_DAYS

TITLE = "History"


def history_section(solver: Solver) -> Section:
    try:
        match = compare_history(solver)
    except CaseError as error:
        return Section(TITLE, "The log cannot be compared with the model.", [], [], warnings=[str(error)])
    exhibits = [
        Exhibit("SAIFI by year", years_chart(match, "saifi"), True),
        Exhibit("SAIDI by year", years_chart(match, "saidi_h"), True),
        Exhibit("Log against model", whole_table(match)),
        Exhibit("Log by year", years_table(match, False)),
        Exhibit("Years without major days", years_table(match, True)),
        Exhibit("Major event days", major_days_table(match)),
    ]
    if match.by_feeder:
        exhibits.append(Exhibit("Log by feeder", feeders_table(match, False)))
        exhibits.append(Exhibit("Feeders without major days", feeders_table(match, True), page=False))
    return Section(
        TITLE,
        verdict(match),
        [*verdict_details(solver.case, match), AT_REST],
        exhibits,
        key_figures(match),
        notes=[feeder_verdict(match, ALL_DAYS[:2]), *(each for each in basis(solver, match) if each != AT_REST)],
        warnings=cautions(solver.case, match),
    )
