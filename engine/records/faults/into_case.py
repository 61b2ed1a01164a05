"""A whole log into a case in one step: each of its types to the case's own, and the log itself as the history."""

from collections.abc import Collection

from engine.case.case import Case
from engine.case.problems import CaseError, Problem, Question, hint, listed, quoted, refusal
from engine.records import apply
from engine.records.faults.fit import fit_faults, fitted_faults
from engine.records.faults.log import FaultLog

_TABLES = ("component_types", "events")


def _rows_named(case: Case, name: str) -> list[tuple[str, str]]:
    return [(table, found) for table in _TABLES if (found := apply.row_named(case, table, name))][:1]


def _targets(case: Case, log: FaultLog, target: str) -> dict[str, tuple[str, str]]:
    """(table, id) by the log's type, where "" is all its types."""
    every = [(table, name) for table in _TABLES for name in case[table].ids]
    if target and not _rows_named(case, target):
        raise refusal(
            f"The case has no component type or event {quoted(target)}.{hint(target, (each for _, each in every))}"
        )
    if target:
        return {"": _rows_named(case, target)[0]}
    by_type = {kind: row for kind in dict.fromkeys(log.incidents.types) for row in _rows_named(case, kind)}
    return by_type or ({"": every[0]} if len(every) == 1 else {})


def with_log(
    case: Case, log: FaultLog, target: str = "", parts: Collection[str] | None = None, covered: float | None = None
) -> tuple[Case, list[str]]:
    """(the case, still to be validated; what was changed and what was not). `parts` may also name "history"."""
    for part in set(parts or ()) - {*apply.PARTS, "history"}:
        raise refusal(f"A fit has no part {quoted(part)}. Choose among: {', '.join(apply.PARTS)}, history.")
    if covered is not None and not target:
        raise CaseError([Problem("", "Say which type the log covers so much of.", question=Question("target"))])
    wanted = [part for part in apply.PARTS if part in (parts or apply.PARTS)]
    targets, changes = _targets(case, log, target) if wanted else {}, []
    for kind, (table, name) in targets.items():
        fit = fitted_faults(*(fit_faults(log.incidents, log.period, kind, planned) for planned in (False, True)))
        own = [
            part
            for part in apply.parts_of(fit, table)
            if part in wanted and (part != "distribution" or len(targets) == 1)
        ]
        if (
            set(apply.RATE_PARTS) & set(own)
            and covered is None
            and table != "events"
            and apply.covers_more(case, fit, table, name)
        ):
            message = (
                f"The log has over five times the faults that the case expects of {quoted(name)}, so it may cover a "
                "larger network. Say how much it covers, or leave the rate out."
            )
            raise CaseError([Problem("", message, question=Question("covers"))])
        case = apply.with_faults(case, fit, table, name, own, covered)
        changes += [f"Put into {quoted(name)}: {', '.join(own) or 'nothing'}.", *apply.cautions(case, table, name)]
    if targets and "" not in targets and (others := set(log.incidents.types) - set(targets)):
        changes.append(f"Not put into any type, as the case has none of that name: {listed(sorted(others))}.")
    if "history" in (parts or ()) or (not parts and log.has_customers):
        earlier = f", in place of the {len(case['history']):,} rows that it had" if len(case["history"]) else ""
        case = apply.with_history(case, log)
        changes.append(f"The log is now the case's history{earlier}.")
    if wanted and not targets:
        message = "No type in the log is a component type or event of the case, so no rate or profile is put in."
        if not changes or parts:
            raise CaseError([Problem("", f"{message} Say which the faults are of.", question=Question("target"))])
        changes.append(message)
    return case, list(dict.fromkeys(changes))
