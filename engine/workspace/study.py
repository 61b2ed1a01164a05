"""A study: a case with the positions of its sliders."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from engine.case import scenario_edits
from engine.case.case import Case
from engine.case.problems import refusal
from engine.case.rules.study import scenario_faults, target_fault
from engine.case.scenario import BASE, Scenario, all_scenarios, saved_scenario
from engine.case.schema import STUDY_KEYS
from engine.case.table import Table
from engine.methods.names import DEFAULT_METHOD, METHODS, SIMULATIONS
from engine.methods.simulation.distributions import DEFAULTS
from engine.methods.simulation.run import Effort
from engine.methods.simulation.weather import has_weather
from engine.records.fitted import KeptFit

_MOST_FITS = 10
UNSAVED = "Current sliders"


@dataclass(frozen=True)
class Study:
    """Every change gives a new study, or raises `CaseError`."""

    case: Case
    scenario_name: str = BASE
    sliders: Scenario = field(default_factory=Scenario)
    method: str = DEFAULT_METHOD
    effort: Effort = field(default_factory=Effort)
    drafts: tuple[Table, ...] = ()  # edited tables that do not yet make a valid case
    fits: tuple[KeptFit, ...] = ()  # to the visitor's records, the latest first

    @property
    def simulation(self) -> str:
        """The method for questions of risk."""
        if self.method in SIMULATIONS:
            return self.method
        return "chronological" if has_weather(self.case, self.sliders) else "monte-carlo"

    @property
    def methods(self) -> list[str]:
        """The methods worth showing side by side."""
        return [method for method in METHODS if method != "chronological" or method == self.simulation]

    @cached_property
    def saved(self) -> Scenario:
        return saved_scenario(self.case, self.scenario_name)

    def _effective(self, scenario: Scenario) -> Scenario:
        """The scenario without the settings that only repeat the case's own."""
        for key in {parameter for parameter, _ in scenario.values} & set(STUDY_KEYS) - {"description"}:
            if scenario.get(key) == self.case.setting(key):
                scenario = scenario.set(key, None)
        for variable, defaults in DEFAULTS.items():
            for parameter, default in zip(("distribution", "spread"), defaults, strict=True):
                if scenario.get(parameter, variable) == Scenario().uncertainty(self.case, variable, parameter, default):
                    scenario = scenario.set(parameter, None, variable)
        return scenario

    @property
    def moved(self) -> bool:
        """Whether the sliders differ from the scenario that they started from."""
        return self._effective(self.sliders) != self._effective(self.saved)

    @property
    def label(self) -> str:
        return f"{self.scenario_name}, with sliders moved" if self.moved else self.scenario_name

    @cached_property
    def scenarios(self) -> dict[str, Scenario]:
        """The base case, the saved scenarios, and the sliders if they are none of those."""
        found = all_scenarios(self.case)
        name = UNSAVED if UNSAVED not in found else f"{UNSAVED} (unsaved)"
        return found | ({name: self.sliders.set("description", None).set("probability", None)} if self.moved else {})

    def with_sliders(self, sliders: Scenario) -> "Study":
        for fault in scenario_faults(self.case, sliders):
            raise refusal(fault)
        return replace(self, sliders=self._effective(sliders))

    def with_fit(self, fit: KeptFit) -> "Study":
        """It takes the place of any earlier fit to a source of that name."""
        others = (each for each in self.fits if (each.kind, each.source) != (fit.kind, fit.source))
        return replace(self, fits=(fit, *others)[:_MOST_FITS])

    def without_fit(self, fit: KeptFit) -> "Study":
        return replace(self, fits=tuple(each for each in self.fits if each != fit))

    def in_scenario(self, name: str) -> "Study":
        return replace(self, scenario_name=name, sliders=saved_scenario(self.case, name))

    def with_case(self, case: Case) -> "Study":
        """The study of an edited case. Sliders stay where they are, unless what they moved is gone."""
        name = self.scenario_name if self.scenario_name in case.scenarios else BASE
        edited = replace(self, case=case).in_scenario(name)
        kept = Scenario(tuple(entry for entry in self.sliders.entries if not target_fault(case, *entry[0])))
        return replace(edited, sliders=kept) if self.moved and not any(scenario_faults(case, kept)) else edited

    def saved_as(self, name: str, description: str = "") -> "Study":
        sliders = self.sliders.set("description", description.strip()).set("probability", None)
        case = scenario_edits.add_scenario(self.case, name, sliders)
        return replace(self, case=case).in_scenario(case.scenarios[-1])

    def saved_over(self) -> "Study":
        return replace(self, case=scenario_edits.update_scenario(self.case, self.scenario_name, self.sliders))

    def with_probability(self, name: str, probability: float | None) -> "Study":
        """The sliders stay where they are."""
        sliders = self.sliders.set("probability", probability) if name == self.scenario_name else self.sliders
        return replace(self, case=scenario_edits.with_probability(self.case, name, probability), sliders=sliders)

    def renamed(self, name: str, new_name: str) -> "Study":
        case = scenario_edits.rename_scenario(self.case, name, new_name)
        active = case.scenarios[self.case.scenarios.index(name)] if name == self.scenario_name else self.scenario_name
        return replace(self, case=case, scenario_name=active)

    def copied(self, name: str) -> "Study":
        return replace(self, case=scenario_edits.copy_scenario(self.case, name))

    def without(self, name: str) -> "Study":
        return self.with_case(scenario_edits.delete_scenario(self.case, name))
