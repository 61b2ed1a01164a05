"""Which assumption decides: the swing that each input causes alone, and the values at which the choice changes."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import brentq

from engine.appraisal.response import Outcome, Response
from engine.arrays import Array
from engine.case.case import EXISTING
from engine.case.problems import listed, quoted, refusal
from engine.methods.fuzzy import FuzzyNumber, Search
from engine.methods.names import DEFAULT_METHOD, expected_method
from engine.methods.solver import Solver

RATE_STEP, STRENGTH_STEP = 0.03, 0.5  # either way, for the two inputs that have no fuzzy corners
_MOST_PARTS = 3
# The highest slider position searched, and the number of steps in the scan from zero to there.
_SEARCH = {
    "failure_rate": (10.0, 40),
    "duration": (10.0, 200),
    "load": (3.0, 30),
    "cost": (10.0, 40),
    "investment": (10.0, 40),
    "discount_rate": (1.0, 100),
    "profile_strength": (3.0, 6),
}


@dataclass(frozen=True)
class Input:
    """A slider: where it stands, and the range over which a tornado moves it."""

    parameter: str
    now: float
    low: float
    high: float
    target: str = ""

    @property
    def most(self) -> float:
        """Switching values are sought from zero to here."""
        most = _SEARCH[self.parameter][0]
        return most if self.parameter == "discount_rate" else max(most, self.high, 2 * self.now)


@dataclass(frozen=True)
class Bar:
    input: Input
    at_low: float
    at_high: float

    @property
    def swing(self) -> float:
        return abs(self.at_high - self.at_low)


@dataclass(frozen=True)
class Tornado:
    """Money a year: the value with every slider where it stands, and the bars, widest first."""

    base: float
    bars: tuple[Bar, ...]


@dataclass(frozen=True)
class SwitchingValue:
    """The slider position at which an alternative passes a rival, or is passed by it."""

    input: Input
    position: float
    rising: bool  # it lies above where the slider stands
    rival: str  # EXISTING where the NPV passes zero
    jump: bool  # the NPV leaps there, so the two are never level

    @property
    def reach(self) -> float:
        """The distance to it, where 1 is the distance to that end of the input's range."""
        room = self.input.high - self.input.now if self.rising else self.input.now - self.input.low
        return abs(self.position - self.input.now) / room if room > 0 else np.inf


@dataclass(frozen=True)
class Tornadoes:
    """What is known before the search for switching values, which can take far longer."""

    method: str
    currency: str
    names: dict[str, str]  # of the alternatives, by id
    inputs: tuple[Input, ...]
    cost: Tornado  # of the existing system
    best: str  # the highest NPV
    alternative: str  # the one that the rest is about; EXISTING if the case has no other
    pays: bool
    net_benefit: Tornado


@dataclass(frozen=True)
class Sensitivity(Tornadoes):
    upsets: tuple[SwitchingValue, ...]  # where `best` loses its place, nearest first
    break_evens: tuple[SwitchingValue, ...]  # where the NPV of `alternative` passes zero
    overtakings: tuple[SwitchingValue, ...]  # where it and another investment trade first place


def _range(response: Response, parameter: str, target: str = "") -> Input:
    now = response.now(parameter, target)
    if parameter in ("discount_rate", "profile_strength"):
        step, most = (RATE_STEP, 1.0) if parameter == "discount_rate" else (STRENGTH_STEP, np.inf)
        return Input(parameter, now, max(now - step, 0.0), min(now + step, most))
    a1, a2, a3, a4 = response.solver.scenario.corners(response.solver.case, parameter)
    low, high = (a2, a3) if a2 < a3 else (a1, a4)
    return Input(parameter, now, now * low, now * high, target)


def _inputs(response: Response) -> tuple[Input, ...]:
    """The main inputs that the case has."""
    absent = [] if len(response.ids) > 1 else ["investment", "discount_rate"]
    models = [response.solver.model(each) for each in response.ids]
    shapes = [shape for each in models for shape in (*each.failure_shares, *each.duration_shapes, *each.load_shapes)]
    shapes += [sector.cost for each in models for sector in each.sectors]
    flat = not any(np.ptp(shape) for shape in shapes) and all((each.duration_shapes == 1).all() for each in models)
    if flat and response.now("profile_strength"):
        absent.append("profile_strength")
    return tuple(_range(response, parameter) for parameter in _SEARCH if parameter not in absent)


def _tornado(response: Response, ends: dict[Input, Outcome], now: Outcome, place: int) -> Tornado:
    """For the existing system (place 0) its cost, and for another alternative its net benefit."""

    def shown(outcome: Outcome) -> list[float]:
        return (outcome.net_benefit if place else outcome.eic)[:, place].tolist()

    base = shown(now)[0]
    bars = [Bar(each, *shown(outcome)) for each, outcome in ends.items()]
    for parameter in ("failure_rate", "cost") if response.is_scalable else ("cost",):
        names, costs = response.parts(parameter)
        part = costs[:, 0] - costs[:, place] if place else costs[:, 0]
        matter = np.flatnonzero(np.abs(part) > 1e-9 * costs.sum(axis=0).max())
        # A lone part would only repeat the overall bar.
        ranked = matter[np.argsort(-np.abs(part[matter]), kind="stable")] if len(matter) > 1 else matter[:0]
        for row in ranked[names[ranked] != ""][:_MOST_PARTS]:
            each = _range(response, parameter, str(names[row]))
            bars.append(Bar(each, *(float(base + part[row] * (end / each.now - 1)) for end in (each.low, each.high))))
    noise = 1e-9 * now.eic.max()
    moving = [bar for bar in bars if max(abs(bar.at_low - base), abs(bar.at_high - base)) > noise]
    return Tornado(base, tuple(sorted(moving, key=lambda bar: -float(f"{bar.swing:.9g}"))))


@dataclass(frozen=True)
class _Scan:
    """The NPVs along one slider."""

    response: Response
    input: Input

    @cached_property
    def positions(self) -> Array:
        """Even steps, and for duration and load the places where cost bends or jumps."""
        each = self.input
        steps = _SEARCH[each.parameter][1] if self.response.is_scalable or each.parameter == "discount_rate" else 3
        found = [np.linspace(0, each.most, steps + 1), np.array([each.now, each.low, each.high])]
        if not self.response.is_scalable and each.parameter == "load":  # limits make the cost rise steeply from here
            found.append(np.array([1.25 * each.now]))
        if self.response.is_scalable and each.parameter in ("duration", "load"):
            tallies, position = self.response.tallies_to_scale(each.parameter)
            span = FuzzyNumber.trapezoid([0, 0, each.most / position, each.most / position])
            search = Search({"duration": span, "load": span}, [tally.model for tally in tallies])
            found.append(position * (search.durations if each.parameter == "duration" else search.loads))
        return np.unique(np.concatenate(found))

    @cached_property
    def _known_npvs(self) -> dict[float, Array]:
        """The NPVs at all positions, or where each is a solve of its own, at those that the tornado needs anyway."""
        each, everyone = self.input, range(len(self.response.ids))
        positions = self.positions if self.response.is_scalable else np.array([each.low, each.now, each.high])
        return dict(zip(positions.tolist(), self.response.npv(each.parameter, positions, everyone), strict=True))

    def switches(self, place: int, rivals: list[int], ahead: bool) -> Iterator[SwitchingValue]:
        """On each side, the nearest place where an alternative ceases to be `ahead` of all rivals, or becomes so."""
        start, places = int(np.searchsorted(self.positions, self.input.now)), [place, *rivals]
        scale = float(np.abs([*self._known_npvs.values()]).max()) or 1.0
        close, level = (1e-12, 1e-7) if self.response.is_scalable else (2e-4, 1e-2)
        known = {position: npv[places] for position, npv in self._known_npvs.items()}

        def margin(position: float) -> float:
            """Positive while things stand as now; a tie, even with rounding, changes nothing."""
            if position not in known:
                known[position] = self.response.npv(self.input.parameter, np.array([position]), places)[0]
            lead = known[position][0] - known[position][1:].max()
            return float(lead if ahead else -lead) + 1e-12 * scale

        for rising, outward in ((False, self.positions[start::-1]), (True, self.positions[start:])):
            step = next((step for step in range(1, len(outward)) if margin(outward[step]) < 0), 0)
            if step:
                near, far = outward[step - 1 : step + 1].tolist()
                root = brentq(margin, near, far, xtol=close, maxiter=500) if margin(near) > 0 else near
                beaten = min((at for at in known if (margin(at) < 0) == ahead), key=lambda at: abs(at - root))
                rival = self.response.ids[rivals[int(known[beaten][1:].argmax())]]
                leap = level * max(scale, *np.abs([known[near], known[far]]).flat)
                yield SwitchingValue(self.input, float(root), rising, rival, bool(abs(margin(root)) > leap))


def _feasible(response: Response) -> list[int]:
    return np.flatnonzero(response.feasible).tolist() or [0]


def _tornadoes(response: Response, alternative: str | None) -> Tornadoes:
    ids, inputs, case = response.ids, _inputs(response), response.solver.case
    now = response.at("investment", np.array([response.now("investment")]))
    npv = now.npv[0]
    place = ids.index(alternative) if alternative else max(range(1, len(ids)), key=npv.__getitem__, default=0)
    ends = {each: response.at(each.parameter, np.array([each.low, each.high])) for each in inputs}
    return Tornadoes(
        method=response.method,
        currency=case.currency,
        names=dict(case.alternatives),
        inputs=inputs,
        cost=_tornado(response, ends, now, 0),
        best=ids[max(_feasible(response), key=npv.__getitem__)],
        alternative=ids[place],
        pays=bool(npv[place] > 0),
        net_benefit=_tornado(response, ends, now, place) if place else Tornado(0.0, ()),
    )


def _searched(response: Response, known: Tornadoes) -> Sensitivity:
    ids, everyone = response.ids, _feasible(response)
    scans = [_Scan(response, each) for each in known.inputs]
    best, place = ids.index(known.best), ids.index(known.alternative)

    def switches(own: int, rivals: list[int], ahead: bool) -> list[SwitchingValue]:
        others = [each for each in rivals if each != own]
        return [switch for scan in scans if others for switch in scan.switches(own, others, ahead)]

    upsets = switches(best, everyone, True)
    leads = upsets if place == best else switches(place, everyone, False)
    return Sensitivity(
        **vars(known),
        upsets=tuple(sorted(upsets, key=lambda switch: round(switch.reach, 9))),
        break_evens=tuple(switches(place, [0], known.pays)),
        overtakings=tuple(switch for switch in leads if place and switch.rival != EXISTING),
    )


class Analysis:
    """The sensitivity of an alternative, by default the investment with the highest NPV, in its two steps.

    A method that is not one of `EXPECTATIONS` gives way to the time-correlated one.
    """

    def __init__(self, solver: Solver, method: str = DEFAULT_METHOD, alternative: str | None = None) -> None:
        known = solver.case.alternatives
        if alternative is not None and alternative not in known:
            raise refusal(f"There is no alternative {quoted(alternative)}. Choose one of: {listed(known)}.")
        self._solver, self._alternative = solver, alternative
        self._method = expected_method(method)
        self._key = solver.case.results_digest, solver.scenario, self._method, alternative

    @cached_property
    def _response(self) -> Response:
        return Response(self._solver, self._method)

    def tornadoes(self) -> Tornadoes:
        return self._solver.cache.get(("tornadoes", self._key), lambda: _tornadoes(self._response, self._alternative))

    def sensitivity(self) -> Sensitivity:
        return self._solver.cache.get(("sensitivity", self._key), lambda: _searched(self._response, self.tornadoes()))


def sensitivity(solver: Solver, method: str = DEFAULT_METHOD, alternative: str | None = None) -> Sensitivity:
    """Tornadoes and switching values; see `Analysis`."""
    return Analysis(solver, method, alternative).sensitivity()
