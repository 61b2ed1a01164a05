"""The one path from a case to a result, with every stage cached by the content that it depends on."""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property

from engine.cache import Cache
from engine.case.case import EXISTING, Case
from engine.case.changes import apply_alternative
from engine.case.problems import listed, quoted, refusal
from engine.case.scenario import Scenario
from engine.case.schema import CORNERS
from engine.methods.demand import Demand
from engine.methods.expectation import Expectation, expectation_of, expected
from engine.methods.exposure import Exposure
from engine.methods.fuzzy import fuzzy, fuzzy_inputs
from engine.methods.model import MODEL_PARAMETERS, PRICE_TABLES, Model
from engine.methods.result import Result
from engine.outages.derive import SUPPLY_TABLES, outages_of, size_of

DEFAULT_METHOD = "time-correlated"
METHODS = ("traditional-reference", "traditional", "correction-factors", "time-correlated", "fuzzy")


@dataclass(frozen=True)
class Solver:
    """Solves one case in one scenario. Solvers that share a cache share their work."""

    case: Case
    scenario: Scenario = field(default_factory=Scenario)
    cache: Cache = field(default_factory=Cache)

    def in_scenario(self, scenario: Scenario) -> "Solver":
        return replace(self, scenario=scenario)

    @cached_property
    def size(self) -> int:
        return size_of(self.case)

    def built(self, alternative: str = EXISTING) -> Case:
        """The case with an alternative built."""
        if alternative == EXISTING:
            return self.case
        key = ("built", self.case.digest, alternative)
        return self.cache.get(key, lambda: apply_alternative(self.case, alternative), self.size)

    def _exposure(self, case: Case) -> Exposure:
        def compute() -> Exposure:
            return Exposure(outages_of(case, self.cache), Demand.of(case["delivery_points"]))

        return self.cache.get(("exposure", case.digest_of(*SUPPLY_TABLES)), compute, 2 * self.size)

    def key(self, alternative: str) -> Hashable:
        """All that an alternative's model depends on."""
        case = self.built(alternative)
        return case.digest_of(*SUPPLY_TABLES, *PRICE_TABLES), case.currency, self.scenario.only(MODEL_PARAMETERS)

    def model(self, alternative: str = EXISTING) -> Model:
        def compute() -> Model:
            case = self.built(alternative)
            return Model.of(case, self.scenario, self._exposure(case))

        return self.cache.get(("model", self.key(alternative)), compute, self.size // 2)

    def expectation(self, alternative: str = EXISTING, method: str = DEFAULT_METHOD) -> Expectation:
        key = ("expectation", method, self.key(alternative))
        return self.cache.get(key, lambda: expectation_of(self.model(alternative), method), self.size)

    def run(self, method: str = DEFAULT_METHOD, alternative: str = EXISTING) -> Result:
        if method not in METHODS:
            raise refusal(f"There is no method {quoted(method)}. Choose one of: {listed(METHODS)}.")
        key = (method, self.key(alternative))
        if method == "fuzzy":
            inputs = fuzzy_inputs(self.case, self.scenario)
            settings = self.case["uncertainty"].digest, self.scenario.only(CORNERS)
            return self.cache.get((key, settings), lambda: fuzzy(self.model(alternative), inputs), 3 * self.size)
        return self.cache.get(key, lambda: expected(self.expectation(alternative, method), method), self.size // 2)
