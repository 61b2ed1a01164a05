"""What a wish is worth, by the appraisal that `compare` makes of it once it is kept as an alternative."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from engine.appraisal.cost_benefit import Comparison, compare
from engine.appraisal.finance import annuity
from engine.appraisal.pointing.measures import Wish, changes_for, is_fuse_in_doubt, peak_beyond_kw
from engine.appraisal.pointing.prices import Price
from engine.appraisal.suggest.suggestion import Measure, Plan, equivalent_life
from engine.case.alternatives import edits
from engine.case.alternatives.changes import apply_alternative
from engine.case.case import EXISTING, Case
from engine.case.problems import listed, quoted, refusal
from engine.case.steps import free_id
from engine.case.table import Record, Table
from engine.methods.names import DEFAULT_METHOD, expected_method
from engine.methods.solver import Solver

_FUSE_DOUBTS = {
    "fuse": "A loop, a tie or another fuse is in line with this fuse.",
    "open_point": "The moved load would be fed through a fuse.",
}


@dataclass(frozen=True)
class Proposal:
    """A wish as an alternative. One that builds `on` another is a copy of that, with one more step."""

    name: str
    on: str
    rows: tuple[Record, ...]  # of `changes`
    investment: float  # this and the next two are of the whole
    lifetime_years: float
    annual_cost: float
    is_placeholder: bool  # whether some of that investment is
    warnings: tuple[str, ...] = ()

    def added_to(self, case: Case) -> Case:
        """The case with it as the last alternative."""
        details = self.name, self.investment, self.lifetime_years, self.annual_cost
        if self.on == EXISTING:
            case = edits.add_alternative(case, *details)
        else:
            case = edits.copy_alternative(case, self.on)
            case = edits.edit_alternative(case, case["alternatives"]["id"][-1], *details)
        case = edits.with_last_priced_by(case, placeholder=self.is_placeholder)
        return edits.add_step(case, case["alternatives"]["id"][-1], lambda _: list(self.rows))


def _together(rate: float, *parts: tuple[float, float, float]) -> tuple[float, float, float]:
    """Some (investment, life, annual cost) as one with the same annuity."""
    plan = Plan(tuple(Measure("", *each, annuity(each[0], rate, each[1]) + each[2], ()) for each in parts), 0.0)
    return plan.investment, equivalent_life(plan, rate), sum(each[2] for each in parts)


def _fuse_warnings(solver: Solver, built: Case, wish: Wish, price: Price) -> Iterator[str]:
    if wish.kind == "fuse" and (peak := peak_beyond_kw(built, solver.scenario, wish)) > price.row["capacity_kw"]:
        yield f"The load beyond peaks at {peak:,.0f} kW today, and a fuse carries {price.row['capacity_kw']:,.0f} kW."
    if wish.kind in _FUSE_DOUBTS and is_fuse_in_doubt(built, solver.scenario, wish):
        yield f"{_FUSE_DOUBTS[wish.kind]} The figure takes it that the fuse carries the load and clears as it should."


def _base_warnings(solver: Solver, on: str) -> Iterator[str]:
    """Of what a measure takes over from the alternative that it is added to."""
    if on == EXISTING:
        return
    base, scenarios = edits.details_of(solver.case, on), solver.case["scenarios"]
    if solver.scenario.get("investment", on) != 1:
        raise refusal(
            f"{quoted(base['name'])} has an investment multiplier of its own, which a sum with the measure cannot keep "
            "apart. Set it to 100 %, or show the existing system."
        )
    if base.get("start_year", 1) > 1:
        yield f"Both are built in year {base['start_year']:g}, as {quoted(base['name'])} is."
    if names := list(scenarios["scenario"][(scenarios["parameter"] == "investment") & (scenarios["target"] == on)]):
        yield f"In {listed(map(quoted, names))}, the multiplier on its investment will also apply to the measure."


def propose(solver: Solver, wish: Wish, price: Price, name: str, on: str = EXISTING) -> Proposal:
    case = solver.case
    # Not `solver.built`, whose rates are those of the scenario's climate and would be copied into a new line.
    built = solver.cache.get(("built", case.digest, on), lambda: apply_alternative(case, on), solver.size)
    rows = changes_for(built, solver.scenario, wish, price.row)
    warnings = (*_fuse_warnings(solver, built, wish, price), *_base_warnings(solver, on))
    outlay = price.investment, price.lifetime_years, price.annual_cost
    if on != EXISTING:
        base, rate = edits.details_of(case, on), solver.scenario.setting(case, "discount_rate")
        name = f"{base['name']} + {name}"
        outlay = _together(rate, (base["investment"], base["lifetime_years"], base["annual_cost"]), outlay)
    name = free_id(" ".join(name.split()), case.alternatives.values())
    is_placeholder = price.is_placeholder or (on != EXISTING and edits.has_placeholder_price(case, on))
    return Proposal(name, on, tuple(rows), *outlay, is_placeholder, warnings)


def trial_solver(solver: Solver, proposal: Proposal) -> Solver:
    """For the case with the proposal as its last alternative, and no other than the one that it builds on."""

    def compute() -> Case:
        case, changes = solver.case, solver.case["changes"]
        own = changes.take(changes["alternative"] == proposal.on)
        # The others stay until it has its id, which must be the one that it gets when it is kept.
        case = proposal.added_to(case.replaced(own, Table.from_records("scenarios", [])))
        ids = case["alternatives"]["id"]
        return case.replaced(case["alternatives"].take((ids == proposal.on) | (ids == ids[-1])))

    key = "proposed", solver.case.digest, repr(proposal)
    return replace(solver, case=solver.cache.get(key, compute, solver.size // 10))


def worth(solver: Solver, proposal: Proposal, method: str = DEFAULT_METHOD) -> Comparison:
    """The proposal is its last alternative. The time-correlated method stands in for a fuzzy or simulated one."""
    return compare(trial_solver(solver, proposal), expected_method(method))
