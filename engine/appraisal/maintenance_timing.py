"""What a planned outage costs by the hour at which it starts: approach A5 (Alvehag 2011, Eq. 2.12 and 2.13)."""

from dataclasses import dataclass, replace

import numpy as np

from engine.appraisal.job_risk import JobRisk, Window, job_risk
from engine.appraisal.taken_out import solver_during, stated, taken_out
from engine.arrays import Array, expand, lookup, ratio, sums, texts
from engine.case.case import EXISTING
from engine.case.demand.profiles import SHAPE, SLOTS
from engine.case.problems import quoted, refusal
from engine.methods.inputs.model import Model
from engine.methods.simulation.accrual import accrued
from engine.methods.simulation.calendar import WEEK_H, hourly_pieces, time_in_slot
from engine.methods.simulation.pricing import Interruptions, Pricer
from engine.methods.solver import Solver

LONGEST_H = WEEK_H
_PIECES_AT_ONCE = 400_000


@dataclass(frozen=True)
class PlannedOutage:
    """A planned outage of one point, of all that a branch or event takes out, or else of the whole system."""

    hours: float = 4.0
    point: str = ""
    cause: str = ""
    working_hours: tuple[int, int] | None = None  # from and to, Monday to Friday
    # The rest are for work on a branch.
    switched: bool = False  # whether it is isolated and ties are closed first; if not, it cuts what its fault does
    recall_h: float | None = None  # the time in which it can be put back after a second failure
    varying_repairs: bool = False  # whether that failure's repair time is exponential, and not its mean

    def __post_init__(self) -> None:
        if not 0 < self.hours <= LONGEST_H:
            raise refusal(f"A planned outage must last more than 0 and at most {LONGEST_H} hours.")
        if self.recall_h is not None and not self.recall_h > 0:
            raise refusal("The recall time must be more than 0 hours. Leave it blank if the work cannot be recalled.")
        if self.point and self.cause:
            raise refusal("Choose a point, or a branch or event, but not both.")
        if self.working_hours and not 0 <= self.working_hours[0] < self.working_hours[1] <= 24:
            raise refusal("The working day must end after it begins, within 0 to 24.")

    @property
    def fits_a_day(self) -> bool:
        return not self.working_hours or self.hours <= self.working_hours[1] - self.working_hours[0]

    def allowed(self) -> Array:
        """The slots in which it may start. One that is longer than the working day need only start within it."""
        if not self.working_hours:
            return np.ones(SHAPE, bool)
        (begins, ends), (_, weekday, hour) = self.working_hours, np.indices(SHAPE)
        return (weekday < 5) & (hour >= begins) & (hour + (self.hours if self.fits_a_day else 1) <= ends)


def _taken_out(model: Model, job: PlannedOutage) -> tuple[Array, Array, Array]:
    """(points, the chance of each, the hit that takes it or −1). A cause's outcomes are weighted by their rates."""
    ids, outages = model.demand.ids, model.exposure.outages
    if not job.cause:
        point = np.flatnonzero(ids == job.point) if job.point else np.arange(len(ids))
        if not len(point):
            raise refusal(f"There is no delivery point {quoted(job.point)}. Check its spelling.")
        return point, np.ones(len(point)), np.full(len(point), -1)
    own = outages.causes.name == job.cause
    if not own.any():
        raise refusal(f"No branch or event {quoted(job.cause)} interrupts supply. Check its spelling.")
    failure, rate = outages.causes.failure[own], outages.causes.rate[own]
    outcome, hit = expand(outages.first_hit[failure], outages.first_hit[failure + 1])
    run, place = expand(outages.hits.start[hit], outages.hits.stop[hit])
    chance = ratio(rate, rate.sum(), 1 / len(rate))[outcome] * (outages.hits.luck_to[hit] - outages.hits.luck_from[hit])
    return outages.order[place], chance[run], hit[run]


def _whole_cost(model: Model, chance: Array, start_h: Array, hours: float) -> Array:
    """The cost of points that lose all their load, which is summed by sector first."""
    demand = model.demand
    sector_kw = sums(demand.sector, model.priced_kw * chance[demand.point], len(model.sectors))
    owner, slot, since, until = hourly_pieces(start_h, np.full(SLOTS, hours))
    cost = np.zeros(len(owner))
    for sector, kw in zip(model.sectors, sector_kw, strict=True):
        if kw:
            cost += kw * sector.priced[slot] * (sector.damage(until) - sector.damage(since) * (since > 0))
    return sums(owner, cost, SLOTS)


def _partial_cost(model: Model, point: Array, chance: Array, hit: Array, start_h: Array, hours: float) -> Array:
    """The cost of points whose loss depends on the load, priced one by one as in the chronological simulation."""
    pricer, cost = Pricer(model), np.zeros(SLOTS)
    capacity_kw = np.append(model.exposure.outages.hits.capacity_kw, 0)[hit]
    step = max(1, int(_PIECES_AT_ONCE / SLOTS / np.ceil(hours)))
    for first in range(0, len(point), step):
        which, slot = np.divmod(np.arange(first * SLOTS, min(first + step, len(point)) * SLOTS), SLOTS)
        ones = np.ones(len(slot))
        spared = pricer.spared(hit[which], slot) if hit[0] >= 0 else None
        happens = pricer.fits(hit[which], slot, ones) if hit[0] >= 0 else ones
        out = Interruptions(point[which], slot, hours * ones, ones, capacity_kw[which], spared)
        loss, _, by_row = accrued(pricer, out, start_h[slot])
        cost += sums(slot, loss.rows.summed(by_row) * chance[which] * happens, SLOTS)
    return cost


def _cost_by_start(model: Model, job: PlannedOutage, point: Array, chance: Array, hit: Array) -> Array:
    exposure = model.exposure
    start_h = time_in_slot(np.zeros(SLOTS, int), np.arange(SLOTS), np.zeros(SLOTS))
    hits, plain = exposure.outages.hits, model.demand.plain
    varies = (hits.capacity_kw > 0) | (hits.over >= 0) | (hits.within >= 0) | (hits.shape >= 0) | (hits.share < 1)
    whole, hours = plain[point] & ~np.append(varies, False)[hit], float(job.hours)
    cost = _whole_cost(model, sums(point[whole], chance[whole], len(plain)), start_h, hours)
    if not whole.all():
        cost += _partial_cost(model, point[~whole], chance[~whole], hit[~whole], start_h, hours)
    return cost.reshape(SHAPE)


def cost_by_start(model: Model, job: PlannedOutage) -> Array:
    """The expected cost in money of what the job itself cuts, by the month, weekday and hour of its start: (12, 7, 24).

    The job stays within that month. `job_costs` adds the risks of work on a branch.
    """
    return _cost_by_start(model, job, *_taken_out(model, job))


@dataclass(frozen=True, eq=False)
class JobCosts:
    """Money for one job. Each array is by the month, weekday and hour of its start: (12, 7, 24)."""

    cut: Array  # of the load that the job itself cuts
    risk: JobRisk | None = None  # for work on a branch
    points_cut: int = 0
    ties: tuple[str, ...] = ()  # that are closed for it

    @property
    def second_failure(self) -> Array:
        return self.risk.second_failure[1].reshape(SHAPE) if self.risk else np.zeros(SHAPE)

    @property
    def overload(self) -> Array:
        return self.risk.overload[1].reshape(SHAPE) if self.risk else np.zeros(SHAPE)

    @property
    def total(self) -> Array:
        return self.cut + self.second_failure + self.overload


def _on_a_branch(solver: Solver, job: PlannedOutage, alternative: str, row: int) -> JobCosts:
    model, before = solver.model(alternative), stated(solver, alternative)
    before = replace(before, case=before.case.with_setting("cut_order", 1).with_setting("outage_order", 1))
    out = taken_out(before.case, len(before.case.network.nodes) + row, job.switched)
    if job.switched or job.cause not in model.exposure.outages.causes.name:
        point = np.flatnonzero(out.dark)
        chance, hit = np.ones(len(point)), np.full(len(point), -1)
    else:
        point, chance, hit = _taken_out(model, job)
    is_cut = out.dark | (sums(point, chance, len(out.dark)) > 0.5)
    if is_cut.all():
        risk = JobRisk(np.zeros((2, SLOTS)), np.zeros((2, SLOTS)), 0.0)
    else:
        window = Window(float(job.hours), job.recall_h or np.inf, job.varying_repairs)
        risk = job_risk(solver_during(before, out), before, ~is_cut, window)
    return JobCosts(_cost_by_start(model, job, point, chance, hit), risk, int(is_cut.sum()), out.closed)


def job_costs(solver: Solver, job: PlannedOutage, alternative: str = EXISTING) -> JobCosts:
    """What a job is expected to cost at every start, within its working hours or not."""
    job = replace(job, working_hours=None)

    def compute() -> JobCosts:
        row = int(lookup(texts([job.cause]), solver.built(alternative)["branches"]["id"])[0])
        if row < 0:
            return JobCosts(cost_by_start(solver.model(alternative), job))
        return _on_a_branch(solver, job, alternative, row)

    key = "timing", solver.case.results_digest, solver.scenario, alternative, job
    return solver.cache.get(key, compute, 40 * SLOTS)
