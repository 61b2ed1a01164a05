"""What every alternative costs as one slider moves, without solving the case again where that can be avoided."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.appraisal.failure_costs import yearly_repairs
from engine.appraisal.finance import discount_factors
from engine.appraisal.growth import yearly_emergency_cost, yearly_loads, yearly_saving
from engine.appraisal.lifetime import Outlay, emergency_saving, escalation, unmet_limits
from engine.arrays import Array, groups, number, sums, texts
from engine.cache import Cache, remembered
from engine.case.scenario import Scenario
from engine.methods.expectation.expected import Expectation, expectation_of
from engine.methods.inputs.model import Model
from engine.methods.solver import Solver
from engine.methods.tally import COST, ENERGY
from engine.outages.adequacy.shortages import CAUSE
from engine.outages.findings import has_emergency_cost

_ONE = np.ones(1)
_EMERGENCY = -1  # beside the tally's quantities, the cost of emergency steps


class Outcome(NamedTuple):
    """Each array is by slider position and alternative, the existing system first."""

    eic: Array
    net_benefit: Array
    npv: Array


class Response:
    """A case around its scenario, by an expectation method. Trials that scale a tally stay out of the shared cache."""

    def __init__(self, solver: Solver, method: str) -> None:
        case, scenario = solver.case, solver.scenario
        self.solver, self.method, self.ids = solver, method, list(case.alternatives)
        self.tallies = [solver.expectation(each, method) for each in self.ids]
        self._years = int(self.now("horizon_years"))
        self._growth = yearly_loads(solver) if self.now("load_growth") else _ONE
        self._outlays = [Outlay.of(solver, each, 1.0) for each in self.ids]
        self._running = np.array([each.running for each in self._outlays])
        self._in_service = np.array([each.in_service(self._years) for each in self._outlays])
        self._upkeep = np.array([each.losses + each.yearly_maintenance(self._years) for each in self._outlays])
        self._escalation, self._sales = escalation(solver), case.setting("lost_sales_per_kwh")
        self._repairs = [yearly_repairs(solver.in_scenario(scenario.set("failure_rate", 1)), each) for each in self.ids]
        self._has_emergency_cost = any(has_emergency_cost(solver.built(each)) for each in self.ids)
        # If not, each trial is a solve of its own.
        self.is_scalable = all(map(solver.scalable, self.ids)) and not any(map(solver.ageing, self.ids))
        self._yearly = {
            quantity: np.array([self._costs(tally, quantity)[0] for tally in self.tallies])
            for quantity in ((COST, ENERGY) if self._sales else (COST,))
            if self.is_scalable
        }
        self._solved: dict[tuple[str, float], list[Expectation]] = {}
        self._trials = Cache(100)

    @property
    def feasible(self) -> list[bool]:
        """Whether each alternative keeps the limits with the sliders where they stand."""
        return [not unmet_limits(self.solver, self.method, each) for each in self.ids]

    def now(self, parameter: str, target: str = "") -> float:
        return float(self.solver.scenario.value(self.solver.case, parameter, target))

    def _tallies_at(self, parameter: str, position: float) -> list[Expectation]:
        if position == self.now(parameter):
            return self.tallies
        if (parameter, position) not in self._solved:
            scenario = self.solver.scenario.set(parameter, position)
            self._solved[parameter, position] = [
                expectation_of(
                    Model.of(self.solver.built(each), scenario, tally.model.exposure, self._trials), self.method
                )
                for each, tally in zip(self.ids, self.tallies, strict=True)
            ]
        return self._solved[parameter, position]

    def tallies_to_scale(self, parameter: str) -> tuple[list[Expectation], float]:
        """Tallies that a multiplier can scale, and where its slider stands in them: anywhere but at zero."""
        position = self.now(parameter) or 1.0
        return self._tallies_at(parameter, position), position

    def _costs(self, tally: Expectation, quantity: int, loads: Array = _ONE) -> Array:
        """By multiplier on the loads and year. Without shortages and gauges, cost is proportional to load."""
        if tally.model.exposure.proportional or (loads is _ONE and self._growth is _ONE):
            return tally.total[quantity] * np.outer(loads, self._growth)
        return np.array([tally.surface_of(quantity, _ONE, load * self._growth)[0] for load in loads])

    def _duration_costs(self, tally: Expectation, quantity: int, durations: Array) -> Array:
        """By multiplier on the durations and year."""
        found = tally.surface_of(quantity, durations, self._growth)
        if tally.factors:
            # Correction factors price short interruptions apart, and a surface keeps the model's own split.
            hours, short_h = tally.model.kind_duration_h, tally.model.short_h
            short = (np.outer(durations, hours) <= short_h).sum(axis=1)
            for alike in groups(np.unique(short, return_inverse=True)[1]):
                if short[alike[0]] != (hours <= short_h).sum():
                    longest = durations[alike].max()
                    moved = Expectation(tally.model.scaled(duration=longest), factors=True)
                    found[alike] = moved.surface_of(quantity, durations[alike] / (longest or 1), self._growth)
        return found

    @remembered
    def _solver_in(self, scenario: Scenario) -> Solver:
        return self.solver.in_scenario(scenario)

    def _trial(self, parameter: str, position: float) -> tuple[Scenario, float]:
        """(the scenario to solve for a slider's position, what multiplies its interruption cost)."""
        if parameter in ("investment", "discount_rate"):
            return self.solver.scenario, 1.0
        if parameter == "cost" and self.now("cost"):
            return self.solver.scenario, position / self.now("cost")
        return self.solver.scenario.set(parameter, position), 1.0

    def _solved_saving(self, parameter: str, position: float, quantity: int, place: int) -> Array:
        """By year."""
        scenario, factor = self._trial(parameter, position)
        solver = self._solver_in(scenario)

        def compute() -> Array:
            solver.progress("Trying other assumptions", 0.5)
            if quantity == _EMERGENCY:
                return emergency_saving(solver, self.method, self.ids[place])
            return yearly_saving(solver, self.method, self.ids[place], quantity == ENERGY)

        key = "trial", solver.case.results_digest, scenario, self.method, quantity, place
        return solver.cache.get(key, compute) * (factor if quantity == COST else 1)

    def _solved_eic(self, parameter: str, position: float) -> float:
        """Of the existing system in the first year."""
        scenario, factor = self._trial(parameter, position)
        return factor * self._solver_in(scenario).run(self.method).eic

    def _scaled_costs(self, parameter: str, positions: Array, quantity: int) -> Array:
        """COST or ENERGY by position, alternative and year; a single year stands for all if the load does not grow."""
        if parameter in ("investment", "discount_rate") or (parameter, quantity) == ("cost", ENERGY):
            return np.repeat(self._yearly[quantity][None], len(positions), axis=0)
        if parameter == "profile_strength":
            return np.array(
                [[self._costs(tally, quantity)[0] for tally in self._tallies_at(parameter, at)] for at in positions]
            )
        tallies, position = self.tallies_to_scale(parameter)
        factors = positions / position
        if parameter in ("failure_rate", "cost"):
            yearly = (
                self._yearly[quantity]
                if tallies is self.tallies
                else np.array([self._costs(each, quantity)[0] for each in tallies])
            )
            return factors[:, None, None] * yearly
        costs = self._duration_costs if parameter == "duration" else self._costs
        return np.stack([costs(tally, quantity, factors) for tally in tallies], axis=1)

    def _savings(self, parameter: str, positions: Array, quantity: int, places: list[int]) -> Array:
        """As `_scaled_costs`, what some alternatives save."""
        if self.is_scalable:
            costs = self._scaled_costs(parameter, positions, quantity)
            return costs[:, :1] - costs[:, places]
        return np.array([[self._solved_saving(parameter, at, quantity, own) for own in places] for at in positions])

    def _benefits(self, parameter: str, positions: Array, places: list[int], saved: Array) -> tuple[Array, Array]:
        """(net benefit, NPV) of some alternatives, from the interruption cost that they save."""
        rates, prices, failures = (
            positions if parameter == name else np.array([self.now(name)])
            for name in ("discount_rate", "investment", "failure_rate")
        )
        outlays = [self._outlays[each] for each in places]
        annuities = np.array([[each.annuity(rate) for each in outlays] for rate in rates])
        upkeep = np.array([[each.upkeep(rate) for each in outlays] for rate in rates])
        discount = np.array([discount_factors(rate, self._years) for rate in rates])
        repair = np.multiply.outer(failures, [cost.sum(axis=0) for _, cost in self._repairs])
        utility = repair[:, :1] - repair[:, places]
        if self._sales:
            utility = utility + self._sales * self._savings(parameter, positions, ENERGY, places)
        if self._has_emergency_cost:
            utility = utility + self._savings(parameter, positions, _EMERGENCY, places)
        charge = (annuities * prices[:, None] + self._running[places])[:, :, None]
        net = saved * self._escalation + utility - charge
        npv = ((net - self._upkeep[places]) * self._in_service[places] * discount[:, None, :]).sum(axis=2)
        return net[:, :, 0] - upkeep, npv

    def npv(self, parameter: str, positions: Array, places: Sequence[int]) -> Array:
        """That of `at`, for some of the alternatives. It solves no more than they need."""
        saved = self._savings(parameter, positions, COST, list(places))
        return self._benefits(parameter, positions, list(places), saved)[1]

    def at(self, parameter: str, positions: Array) -> Outcome:
        """The outcome with one overall slider at each of some positions."""
        places = list(range(len(self.ids)))
        if self.is_scalable:
            costs = self._scaled_costs(parameter, positions, COST)
            saved, eic = costs[:, :1] - costs, costs[:, :, 0]
        else:
            saved = self._savings(parameter, positions, COST, places)
            eic = np.array([[self._solved_eic(parameter, at)] for at in positions]) - saved[:, :, 0]
        return Outcome(eic, *self._benefits(parameter, positions, places, saved))

    def parts(self, parameter: str) -> tuple[Array, Array]:
        """(names, first-year cost by name and alternative): causes for "failure_rate", sectors for "cost".

        An investment's column includes its change in the utility's costs, so that differences are net benefits.
        """
        names, values = [], []  # for each alternative: the customers' cost and the utility's, by name
        for own, tally, (repaired, repair) in zip(self.ids, self.tallies, self._repairs, strict=True):
            exposure = tally.model.exposure
            if parameter == "cost":
                names.append(tally.model.demand.sector_names)
                values.append(np.outer([1, 0], tally.by_sector[COST]))
            else:
                cost, energy = (
                    sums(exposure.failure_target, each * exposure.outages.failure_rate, len(exposure.targets))
                    for each in tally.by_failure[[COST, ENERGY]]
                )
                steps = yearly_emergency_cost(self.solver, self.method, own, years=1 if self._has_emergency_cost else 0)
                paid = np.append(self.now(parameter) * repair[:, 0], steps)
                names.append(np.concatenate([exposure.targets, repaired, texts([CAUSE] * len(steps))]))
                values.append(np.hstack([[cost, self._sales * energy], np.outer([0, 1], paid)]))
        codes, known = number(np.concatenate(names))
        cells = codes * len(names) + np.repeat(np.arange(len(names)), [len(each) for each in names])
        customers, utility = (
            sums(cells, each, len(known) * len(names)).reshape(-1, len(names)) for each in np.hstack(values)
        )
        return known, customers + (utility - utility[:, :1])
