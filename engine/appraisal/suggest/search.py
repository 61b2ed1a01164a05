"""The search for the measures with the greatest net present value. See docs/decide/suggested-measures.md."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from itertools import chain, pairwise, product, zip_longest

import numpy as np

from engine.appraisal.suggest.estimates import estimated_savings
from engine.appraisal.suggest.frontier import frontier_of
from engine.appraisal.suggest.open_points import OpenPoints
from engine.appraisal.suggest.options import GENERATION, Options
from engine.appraisal.suggest.prices import price_list, price_warnings
from engine.appraisal.suggest.refine import Refiner
from engine.appraisal.suggest.screen import PAST_BEST, Screen
from engine.appraisal.suggest.suggestion import NOTHING, Choice, Measure, Move, Plan, Suggestion, changes_of_measures
from engine.appraisal.suggest.trials import Trials
from engine.appraisal.suggest.unit_costs import UnitCosts
from engine.appraisal.suggest.valuation import Valuation
from engine.case.alternatives.combining import with_rows
from engine.case.case import EXISTING, Case
from engine.case.problems import refusal
from engine.methods.names import DEFAULT_METHOD
from engine.methods.not_applied import not_applied_warnings
from engine.methods.simulation.run import Progress
from engine.methods.solver import Solver
from engine.outages.network.plain import is_plain
from engine.workers import Workers

TASK = "Searching for measures"
_ROUND_VERTICES = 24_000  # solved in one step with the whole model, within the next two numbers of solves
_LEAST_ROUNDS, _MOST_ROUNDS = 3, 60
_MOST_PLANS = 24
_UNUSED = ("alternatives", "changes", "scenarios", "history", "nodes", "budgets", "plan_rules")


@dataclass
class _Stage:
    """A stretch of the progress bar, which a number of ticks is expected to fill."""

    progress: Progress
    start: float
    stop: float
    ticks: int = 1
    done: int = 0

    def tell(self, share: float) -> None:
        self.progress(TASK, self.start + (self.stop - self.start) * min(share, 1.0))

    def tick(self) -> None:
        self.done += 1
        self.tell(self.done / self.ticks)


def _built(valuation: Valuation, measures: list[Measure]) -> Case:
    case = valuation.solver.built()
    return with_rows(case, changes_of_measures(measures)) if measures else case


def _moved_open_points(valuation: Valuation, budget: float, rounds: int, steps: int, stage: _Stage) -> list[Measure]:
    """They come first, since they cost next to nothing and decide where the other measures go."""
    case, scenario, found = valuation.solver.case, valuation.solver.scenario, list[Measure]()
    prices = [row for row in price_list(case).records() if row["kind"] == "open_point"]
    if not prices:
        return found
    for _ in range(steps):
        moved = {row["id"] for measure in found for row in measure.rows}
        offer = OpenPoints(_built(valuation, found), scenario, min(prices, key=lambda row: row["investment"]), moved)
        refiner, moves = Refiner(valuation, offer, found, budget, stage.tick), offer.moves(rounds)
        if not moves or not (best := refiner.step(NOTHING, moves, rounds)):
            break
        found = list(refiner.plans[best].measures)
    return found


def _moves(trials: Trials, choice: Choice, budget: float, most: int) -> Iterator[Move]:
    """Adds by their estimates, in turn with drops and swaps; and first the ties, of which there are no estimates."""
    options, members = trials.options, sorted(choice)
    gain = estimated_savings(trials, choice)[0] - options.charge
    free = options.is_vacant(choice) & (options.investment <= budget)
    order = np.flatnonzero(free)[np.argsort(-gain[free], kind="stable")]
    ties = order[options.enables[order]].tolist()
    yield from ((NOTHING, frozenset([each])) for each in ties)
    if (len(ties) + 1) * len(options) <= most:  # few enough to try each with every other, one by one
        yield from ((NOTHING, frozenset(pair)) for pair in product(ties, order.tolist()))
    adds = ((NOTHING, frozenset([each])) for each in order[: most * (options.layout.area[-1] + 1)].tolist())
    drops = [(frozenset([each]), NOTHING) for each in members]
    swaps = ((frozenset([each]), frozenset([other])) for each in members for other in options.near(each, choice, 2))
    yield from filter(None, chain.from_iterable(zip_longest(adds, chain(drops, swaps))))


def _is_only_screened(options: Options, valuation: Valuation) -> bool:
    """Whether the trials' plain model leaves anything out."""
    case, points = options.case, options.case["delivery_points"]
    partial = points["local_generation_kw"].any() or case["events"]["capacity_kw"].any()
    bends = valuation.grows and (partial or (options.action == GENERATION).any())
    return not is_plain(case) or bool(
        bends or points["standby_kw"].any() or len(case["units"]) or valuation.solver.ageing()
    )


class _Search:
    """For measures on top of some moved open points. It begins by screening them."""

    def __init__(
        self, valuation: Valuation, moved: list[Measure], budget: float, stage: _Stage, workers: Workers
    ) -> None:
        options = Options(_built(valuation, moved), valuation.solver.scenario)
        self._trials = Trials(options, UnitCosts(options, valuation.solver.scenario, valuation.level_cost), workers)
        self.screened, self._open_points = _is_only_screened(options, valuation), frozenset([-1] if moved else [])
        self._refiner = Refiner(valuation, options, moved, budget, lambda: None)
        self.screen = Screen(self._trials, self._refiner.budget, stage.tell)
        self.screen.search()

    @property
    def rank(self) -> tuple[bool, float]:
        return max((plan.feasible, plan.npv) for plan in map(self._refiner.plan, (NOTHING, self.screen.best)))

    def finish(self, rounds: int, steps: int, stage: _Stage) -> None:
        """Value the screen's frontier, and refine the best set."""
        screen, refiner = self.screen, self._refiner
        count = min(rounds + 2 if self.screened else 2 * rounds, _MOST_PLANS)
        if not self.screened or not len(self._trials.options):
            steps = 0
        stage.ticks, refiner.tick = count + steps * (rounds + 4), stage.tick
        for choice in frontier_of(
            screen.investment, screen.operating_cost, screen.best, PAST_BEST, screen.noise, count
        ):
            refiner.plan(choice)
        for step in range(steps):
            # What the whole model takes from the screen's best set, a swap may give back.
            start = screen.best if step == 1 and not refiner.best else refiner.best
            refiner.step(start, _moves(self._trials, start, refiner.budget, rounds), rounds)

    @property
    def plans(self) -> dict[Choice, Plan]:
        """By set, in which the option −1 stands for the moved open points."""
        return {choice | self._open_points: plan for choice, plan in self._refiner.plans.items()}

    @property
    def best(self) -> Choice:
        return self._refiner.best | self._open_points


def _warnings(solver: Solver, existing: Plan, best: Plan) -> tuple[str, ...]:
    idle = not_applied_warnings(solver.idle(DEFAULT_METHOD, EXISTING, "search"), DEFAULT_METHOD)
    found = [*price_warnings(solver.case), *idle, *solver.model_warnings(DEFAULT_METHOD)]
    if not best.feasible:
        found.append("No plan found keeps every point's limits on interruptions. The search does not aim for them.")
    elif not existing.feasible:
        found.append("The existing system breaks a point's limit, so the best plan is the best found that keeps it.")
    return tuple(found)


def suggestion_key(solver: Solver, budget: float | None) -> Hashable:
    """All that a search depends on; adding an alternative is not among it."""
    tables = (name for name in solver.case.tables if name not in _UNUSED)
    return "suggestion", solver.case.digest_of(*tables), solver.scenario, budget


def suggest(solver: Solver, budget: float | None = None) -> Suggestion:
    """The best set of measures within a budget for the investment, by the time-correlated method."""
    if not len(solver.case["branches"]):
        raise refusal(
            "Measures can be suggested only for a network, and this case has no branches. "
            "Add the tables branches, switches and sources, or describe the alternatives yourself."
        )
    if budget is not None and not budget >= 0:
        raise refusal(f"The budget must be 0 or more, not {budget:g}. Leave it out for no limit.")
    solver.progress(TASK, 0.0)
    valuation, most = Valuation(solver), np.inf if budget is None else budget
    rounds = int(np.clip(_ROUND_VERTICES // solver.case.network.size, _LEAST_ROUNDS, _MOST_ROUNDS))
    steps, existing = int(np.clip(rounds // 4, 1, 5)), valuation.plan([])
    moved = _moved_open_points(valuation, most, rounds, steps, _Stage(solver.progress, 0, 0.25, steps * (rounds + 4)))

    starts = [moved, []] if moved else [moved]
    shares = pairwise(np.linspace(0.25, 0.6, len(starts) + 1).tolist())
    searches = [
        _Search(valuation, each, most, _Stage(solver.progress, *own), solver.workers)
        for each, own in zip(starts, shares, strict=True)
    ]
    leader = max(reversed(searches), key=lambda each: each.rank)
    leader.finish(rounds, steps, _Stage(solver.progress, 0.6, 1))
    plans, chosen = {NOTHING: existing} | leader.plans, leader.best
    investment = {choice: plan.investment for choice, plan in plans.items()}
    operating_cost = {
        choice: -plan.npv / valuation.present_value_factor - plan.yearly for choice, plan in plans.items()
    }
    frontier = frontier_of(investment, operating_cost, chosen, PAST_BEST, leader.screen.noise, _MOST_PLANS)
    solver.progress(TASK, 1.0)
    return Suggestion(
        currency=solver.case.currency,
        existing_eic=existing.eic,
        best=plans[chosen],
        frontier=tuple(plans[each] for each in frontier),
        budget=budget,
        screened=leader.screened,
        warnings=_warnings(valuation.solver, existing, plans[chosen]),
    )
