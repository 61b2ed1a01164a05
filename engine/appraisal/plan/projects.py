"""The candidates of a plan, and the rules between them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from engine.appraisal.lifetime import Outlay
from engine.appraisal.plan.replacement import Replacements
from engine.appraisal.suggest.suggestion import Measure
from engine.case.alternatives.combining import clashes
from engine.case.case import Case
from engine.case.problems import quoted
from engine.case.rules.plan import plan_year
from engine.case.table import Record
from engine.methods.solver import Solver

ALTERNATIVE, MEASURE, REPLACEMENT = "alternative", "measure", "replacement"

Group = frozenset[int]  # of projects, by their numbers

# A change of one of these gives a branch other failures, so that it is no longer the asset that would be replaced.
_RENEWING = ("id", "type", "length_km", "rate_per_km_year", "rate_per_year", "installed_year", "condition_factor")


@dataclass(frozen=True)
class Project:
    id: str
    kind: str
    name: str  # of an alternative, or of the branch that is replaced
    outlay: Outlay  # its `start` is the earliest year
    rows: tuple[Record, ...] = ()  # of `changes`
    asset: int = -1  # among the `Replacements`
    measure: Measure | None = None


def _free(name: str, taken: set[str]) -> str:
    while name in taken:
        name += "+"
    taken.add(name)
    return name


def projects_of(solver: Solver, assets: Replacements | None, measures: Sequence[Measure]) -> list[Project]:
    """Those that change the network come first. The measures are priced with no multiplier on investments."""
    case, price, taken = solver.case, solver.scenario.get("investment"), set(solver.case.alternatives)
    rows = defaultdict(list)
    for row in case["changes"].records():
        rows[row["alternative"]].append(row)
    found = [
        Project(key, ALTERNATIVE, name, Outlay.of(solver, key, price), tuple(rows[key]))
        for key, name in list(case.alternatives.items())[1:]
    ]
    for each in measures:
        key = _free(f"{each.kind}:{each.branch or each.delivery_point or each.node or each.rows[0]['id']}", taken)
        outlay = Outlay(each.investment * price, each.lifetime_years, each.annual_cost)
        found.append(Project(key, MEASURE, key, outlay, each.rows, measure=each))
    for asset in np.flatnonzero(~np.isnan(assets.price)).tolist() if assets else ():
        assert assets
        name, outlay = assets.name[asset], Outlay(float(assets.price[asset]))
        found.append(Project(_free(f"replace:{name}", taken), REPLACEMENT, name, outlay, asset=asset))
    return found


@dataclass(frozen=True)
class Rules:
    apart: tuple[Group, ...] = ()  # that cannot all be built
    needs: tuple[tuple[int, int], ...] = ()  # the first is built no earlier than the second
    fixed: dict[int, tuple[int, int]] = field(default_factory=dict)  # by project, its year and the rule's row
    notes: tuple[str, ...] = ()

    def with_apart(self, groups: Sequence[Group], notes: Sequence[str]) -> "Rules":
        return replace(self, apart=(*self.apart, *groups), notes=(*self.notes, *notes))

    @property
    def asked_for(self) -> set[int]:
        """The projects that may be built though they do not pay."""
        return {*self.fixed, *(other for _, other in self.needs)}


def _implied(case: Case, projects: Sequence[Project]) -> tuple[list[Group], list[str]]:
    """The pairs that their changes keep apart, and notes on those that are two alternatives."""
    changing = [each.rows for each in projects if each.kind != REPLACEMENT]
    found = {frozenset(pair): what for *pair, what in clashes(changing)}
    replaced = {each.name: place for place, each in enumerate(projects) if each.kind == REPLACEMENT}
    on = dict(zip(case["switches"]["id"], case["switches"]["branch"], strict=True))
    removers, pairs = defaultdict(list), list[Group]()
    for place, rows in enumerate(changing):
        for row in (row for row in rows if row["table"] == "branches"):
            if row["action"] == "remove":
                removers[row["id"]].append(place)
            if row["id"] in replaced and (row["action"] == "remove" or row.get("column") in _RENEWING):
                pairs.append(frozenset((place, replaced[row["id"]])))
    for place, rows in enumerate(changing):
        for row in (row for row in rows if row["table"] == "switches" and row["action"] != "remove"):
            branch = row["value"] if row.get("column") == "branch" else on.get(row["id"], "")
            found |= {frozenset((place, each)): f"branches {branch}" for each in removers[branch] if each != place}
    notes = [
        f"{' and '.join(quoted(projects[each].name) for each in sorted(pair))} change the same {what} in different "
        "ways, so the plan builds at most one of them."
        for pair, what in found.items()
        if all(projects[each].kind == ALTERNATIVE for each in pair)
    ]
    return list(dict.fromkeys([*found, *pairs])), notes


def rules_of(case: Case, projects: Sequence[Project], years: int) -> Rules:
    (apart, notes), table = _implied(case, projects), case["plan_rules"]
    number = {each.name: place for place, each in enumerate(projects) if each.kind == REPLACEMENT}
    number |= {each.id: place for place, each in enumerate(projects) if each.kind == ALTERNATIVE}
    needs, fixed = [], {}
    for row, rule, year in zip(table.rows.tolist(), table.records(), plan_year(case, table["year"]), strict=True):
        own = [number[rule[column]] for column in ("project", "other") if column in rule]
        if rule["rule"] == "needs":
            needs.append((own[0], own[1]))
        elif rule["rule"] == "fixed" and year <= years:
            fixed[own[0]] = int(year), row
        else:
            apart.append(frozenset(own))
            if rule["rule"] == "fixed":
                notes.append(f"{quoted(rule['project'])} is fixed to year {year:g}, after the plan, and is left out.")
    notes += [
        f"{quoted(each.name)} has the start_year {each.outlay.start}, after the plan, and is left out."
        for each in projects
        if each.outlay.start > years
    ]
    return Rules(tuple(apart), tuple(needs), fixed, tuple(notes))
