"""The models of supply, and which of them a case has.

To add a model of supply:

1. Write a function that returns its `Outages`. `events.event_outages` is the shortest example.
2. Wrap it in a `Supply` below, with a key that holds all that it reads, and give it a row in `_MODELS`. If it can be
   a case's only model, say so in `_has_events`.
3. List any new table or scenario parameter that it reads in `dependencies`.

Every method then prices it. Indices of its own go in `Outages.findings`, and from there into the JSON. To show them,
name a subject in `findings.subjects_of` and give that a section in `engine.views.supply.findings`.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from functools import partial

from engine.arrays import Array
from engine.cache import Cache
from engine.case.case import Case
from engine.case.rules.unapplied import has_limits
from engine.case.scenario import Scenario
from engine.case.supply.common_bus import bus_units
from engine.case.validate import idle_inputs
from engine.outages.adequacy.shortages import shortage_outages
from engine.outages.dependencies import MODEL_PARAMETERS, PRICE_TABLES, SUPPLY_TABLES
from engine.outages.events import event_outages
from engine.outages.network.flow.flow_outages import flow_at_loads, flow_content, flow_key, flow_outages
from engine.outages.network.interruptions import interruption_key, network_outages
from engine.outages.outages import FaultFactors, Outages


@dataclass(frozen=True, eq=False)
class Supply:
    """One model of supply, for one case in one scenario."""

    model: str
    key: Hashable  # all that its outages depend on
    derive: Callable[[], Outages]
    # Its outages in years with some multipliers on the load and the faults.
    # It may leave out what it has in common with a second case.
    at_loads: Callable[[Array, Case | None, FaultFactors], list[Outages]] | None = None
    content: Callable[[], Hashable] | None = None  # tells which have the same outages, more cheaply than `derive`

    @property
    def follows_scenario(self) -> bool:
        """Whether the scenario is applied in its outages, and not by the methods."""
        return self.at_loads is not None


def has_network(case: Case) -> bool:
    return len(case["branches"]) > 0


def has_common_bus(case: Case) -> bool:
    return len(bus_units(case)) > 0


def _has_events(case: Case) -> bool:
    """A case with no other model has this one, even if its list is empty."""
    return len(case["events"]) > 0 or not (has_network(case) or has_common_bus(case))


def _network(case: Case, cache: Cache, scenario: Scenario, existing: Case | None) -> Supply:
    derive = partial(network_outages, case, cache, scenario, existing)
    return Supply("network", interruption_key(case, scenario), derive)


def _load_flow(case: Case, cache: Cache, scenario: Scenario, existing: Case | None) -> Supply:
    return Supply(
        "flow",
        flow_key(case, scenario),
        derive=partial(flow_outages, case, cache, scenario),
        at_loads=partial(flow_at_loads, case, cache, scenario),
        content=partial(flow_content, case, cache, scenario),
    )


def _bus_at_loads(
    case: Case, cache: Cache, scenario: Scenario, loads: Array, unlike: Case | None, factors: FaultFactors
) -> list[Outages]:
    return [shortage_outages(case, cache, scenario.times("load", each)) for each in loads.tolist()]


def _common_bus(case: Case, cache: Cache, scenario: Scenario, existing: Case | None) -> Supply:
    return Supply(
        "bus",
        ("bus", case.digest_of(*SUPPLY_TABLES, *PRICE_TABLES, "study"), scenario.only(MODEL_PARAMETERS)),
        derive=partial(shortage_outages, case, cache, scenario),
        at_loads=partial(_bus_at_loads, case, cache, scenario),
    )


def _events(case: Case, cache: Cache, scenario: Scenario, existing: Case | None) -> Supply:
    return Supply("events", ("events", case.digest_of("events", "delivery_points")), partial(event_outages, case))


# Each model of supply: whether a case has it, and how to set it up.
_MODELS = (
    (has_network, _network),
    (has_limits, _load_flow),
    (has_common_bus, _common_bus),
    (_has_events, _events),
)


def _with_warnings(supply: Supply, warnings: tuple[str, ...]) -> Outages:
    outages = supply.derive()
    return replace(outages, warnings=warnings + outages.warnings)


def supplies_of(case: Case, cache: Cache, scenario: Scenario, existing: Case | None = None) -> list[Supply]:
    """The models that a case has. The first also warns of the inputs that none applies.

    `existing` is the system of which the case is an alternative; what they share is traced once.
    """
    first, *others = (set_up(case, cache, scenario, existing) for applies, set_up in _MODELS if applies(case))
    if warnings := cache.get(("unapplied", case.digest_of(*SUPPLY_TABLES, "study")), lambda: idle_inputs(case)):
        first = replace(first, key=(first.key, warnings), derive=partial(_with_warnings, first, warnings))
    return [first, *others]
