"""A first case from a few figures: one delivery point, one kind of customer and one failure."""

from collections.abc import Mapping
from dataclasses import dataclass

from engine.case import library
from engine.case.case import Case
from engine.case.library.catalogue import sector as library_sector
from engine.case.problems import quoted, refusal
from engine.case.table import Record, Table
from engine.case.validate import validated

LOADS = {"average_kw": "average load", "peak_kw": "peak load", "reference_kw": "reference load"}
_OWN_SECTOR: Record = {"id": "own", "load_profile": "load_bulk"}
_TYPICAL_FAILURES = {"failure_profile": "failures_all", "duration_profile": "repair_all"}
_POINT = "Customer"


def loads_needed(sector: str) -> list[str]:
    """The load columns that a library sector's costs rest on; "" stands for own cost figures."""
    record = library_sector(sector) if sector else {}
    basis = record.get("cost_basis")
    needed = ["average_kw"]
    if basis == "peak_load" or any(column.startswith("k_") for column in record):
        needed.append("peak_kw")
    if basis == "reference_load":
        needed.append("reference_kw")
    return needed


def prices_differ(sector: str, currency: str, price_year: int | None) -> bool:
    """Whether a library sector needs a price factor. A blank currency or year is the sector's own, stated or not."""
    record = library_sector(sector) if sector else {}
    own_currency, own_year, currency = record.get("currency"), record.get("price_year"), currency.strip()
    other_currency = own_currency and currency and own_currency.casefold() != currency.casefold()
    return bool(other_currency or (sector and price_year and own_year != price_year))


@dataclass(frozen=True)
class Starter:
    """What the form asks. `loads` is in kW by column; `own_costs` is money per kW by hours, used with no `sector`."""

    name: str
    loads: Mapping[str, float | None]
    rate_per_year: float | None
    duration_h: float | None
    sector: str = ""
    own_costs: Mapping[float, float | None] | None = None
    typical: bool = True
    currency: str = ""
    price_year: int | None = None
    price_factor: float | None = None

    def _costs(self) -> tuple[Record, list[Record]]:
        """The sector's row, and its rows of `damage_functions`."""
        if not self.sector:
            given = {hours: cost for hours, cost in (self.own_costs or {}).items() if cost is not None}
            if not any(given):
                raise refusal("Fill in the cost of at least one interruption that lasts an hour or more.")
            rows = [{"sector": "own", "duration_h": hours, "cost_per_kw": cost} for hours, cost in given.items()]
            return _OWN_SECTOR, rows
        sector, damage = library_sector(self.sector), library.table("damage_functions")
        if prices_differ(self.sector, self.currency, self.price_year):
            if not self.price_factor:
                raise refusal(f"The costs of {quoted(self.sector)} are in other prices. Fill in the price factor.")
            sector |= {"price_factor": self.price_factor}
        return sector, damage.take(damage["sector"] == self.sector).records()

    def case(self) -> Case:
        """The valid case, or `CaseError`."""
        loads = {column: self.loads.get(column) for column in loads_needed(self.sector)}
        asked = {LOADS[column]: load for column, load in loads.items()}
        asked |= {"number of interruptions a year": self.rate_per_year, "mean duration": self.duration_h}
        if blank := [label for label, value in asked.items() if value is None]:
            raise refusal(f"Fill in the {' and the '.join(blank)}.")
        sector, damage = self._costs()
        if not self.typical:
            sector = {column: value for column, value in sector.items() if not column.endswith("_profile")}
        currency = self.currency.strip() or sector.get("currency")
        same_money = (currency or "").casefold() == sector.get("currency", "").casefold()
        settings = {
            "name": " ".join(self.name.split()),
            "currency": currency,
            "price_year": self.price_year or (sector.get("price_year") if same_money else None),
        }
        event = {"id": "Interruption", "delivery_point": _POINT, "rate_per_year": self.rate_per_year}
        tables: dict[str, list[Record]] = {
            "study": [{"key": key, "value": value} for key, value in settings.items() if value],
            "delivery_points": [{"id": _POINT, "sector": sector["id"], **loads}],
            "sectors": [sector],
            "damage_functions": damage,
            "events": [event | {"duration_h": self.duration_h} | (_TYPICAL_FAILURES if self.typical else {})],
        }
        return validated(Case(Table.from_records(name, rows) for name, rows in tables.items()))
