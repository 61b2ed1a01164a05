"""What a reliability study needs and a foreign network file does not hold."""

from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from typing import Any

from engine.case.problems import refusal


def _assumed(default: float, label: str, unit: str) -> Any:
    return field(default=default, metadata={"label": label, "unit": unit})


@dataclass(frozen=True)
class Assumptions:
    """The defaults are illustrative: round numbers, not statistics."""

    overhead_rate: float = _assumed(0.06, "Overhead line failures", "per km and year")
    cable_rate: float = _assumed(0.02, "Cable failures", "per km and year")
    transformer_rate: float = _assumed(0.01, "Transformer failures", "per year")
    overhead_repair_h: float = _assumed(5.0, "Overhead line repair", "h")
    cable_repair_h: float = _assumed(12.0, "Cable repair", "h")
    transformer_repair_h: float = _assumed(24.0, "Transformer repair", "h")
    breaker_h: float = _assumed(0.25, "Operating a breaker", "h")
    disconnector_h: float = _assumed(1.0, "Operating any other switch", "h")
    customers: float = _assumed(1.0, "Customers", "per load")
    sector: str = "norway_mix"  # of the library
    load_kw: float = _assumed(100.0, "Peak load where none is given", "kW")
    snap_m: float = _assumed(1.0, "Ends are joined within", "m")

    def __post_init__(self) -> None:
        for name, (label, _) in NUMBERS.items():
            if not 0 <= getattr(self, name) <= LARGEST:
                raise refusal(f"Give a number from 0 to {LARGEST:,.0f}.", label)

    def sentence(self, names: Iterable[str] | None = None, sectors: Iterable[str] = ()) -> str:
        """Of some of `NUMBERS`, or of those that every import needs. `sectors` are those that the loads are in."""
        said = [f"{NUMBERS[name][0].lower()} {getattr(self, name):g} {NUMBERS[name][1]}" for name in names or USUAL]
        if self.sector in (present := set(sectors) or {self.sector}):
            loads = "every load" if len(present) == 1 else "loads with no known sector of their own"
            said.append(f"{loads} in {self.sector}")
        return f"Illustrative assumptions, not from the file: {'; '.join(said)}."


LARGEST = 1e6
NUMBERS = {each.name: (each.metadata["label"], each.metadata["unit"]) for each in fields(Assumptions) if each.metadata}
USUAL = tuple(name for name in NUMBERS if name not in ("load_kw", "snap_m"))
