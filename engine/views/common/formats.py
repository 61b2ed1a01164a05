"""Numbers and names as a meeting reads them: three significant digits, thousands separators, and a unit that fits."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

UNDEFINED = "–"


def digits(value: float | None, signed: bool = False) -> str:
    """Three significant digits, such as 89,100 or 0.0123."""
    if value is None or not math.isfinite(value):
        return UNDEFINED
    if value == 0:
        return "0"
    rounded = float(f"{abs(value):.3g}")
    places = 2 - math.floor(math.log10(rounded))
    text = f"{rounded:,.{max(places, 0)}f}" if -12 < places < 9 else f"{rounded:.2e}"
    return ("−" if value < 0 else "+" if signed else "") + text


def percent(share: float | None, signed: bool = False) -> str:
    """A share in whole per cent, with more digits where rounding would make it look like none or all."""
    if share is None or not math.isfinite(share):
        return UNDEFINED
    size = abs(share) * 100
    if size < 1e-7:
        return "0 %"
    if size < 0.001:
        text = "< 0.001"
    elif 99.5 <= size < 100 - 1e-7:
        text = f"{min(size, 99.9):.1f}"
    else:
        text = f"{size:.2g}" if size < 9.95 else f"{size:,.0f}"
    return ("−" if share < 0 else "+" if signed else "") + text + " %"


@dataclass(frozen=True)
class Unit:
    """A unit chosen to fit some values: divide them by `size` and label them `name`."""

    size: float
    name: str

    def __call__(self, value: float | None, signed: bool = False) -> str:
        if value is None or not math.isfinite(value):
            return UNDEFINED
        return f"{digits(value / self.size, signed)} {self.name}".strip()

    @property
    def per_year(self) -> str:
        return f"{self.name} a year".strip()


def _fitting(values: Iterable[float | None], steps: list[tuple[float, Unit]]) -> Unit:
    largest = max((abs(value) for value in values if value is not None and math.isfinite(value)), default=0)
    return [unit for start, unit in steps if float(f"{largest:.3g}") >= start][-1]


def money_name(currency: str) -> str:
    """The currency for a header, which needs a word even where the case names none."""
    return currency or "money"


def money_unit(values: Iterable[float | None], currency: str) -> Unit:
    names = ((0, 1, ""), (1e6, 1e6, "million"), (1e9, 1e9, "billion"))
    return _fitting(values, [(start, Unit(size, f"{name} {currency}".strip())) for start, size, name in names])


def energy_unit(values_kwh: Iterable[float | None]) -> Unit:
    return _fitting(values_kwh, [(0, Unit(1, "kWh")), (1e4, Unit(1e3, "MWh")), (1e7, Unit(1e6, "GWh"))])


def power_unit(values_kw: Iterable[float | None]) -> Unit:
    return _fitting(values_kw, [(0, Unit(1, "kW")), (1e4, Unit(1e3, "MW")), (1e7, Unit(1e6, "GW"))])


def money(value: float | None, currency: str, signed: bool = False) -> str:
    return money_unit([value], currency)(value, signed)


def energy(kwh: float | None) -> str:
    return energy_unit([kwh])(kwh)


def power(kw: float | None) -> str:
    return power_unit([kw])(kw)


def minutes(count: float) -> str:
    return "1 minute" if count == 1 else f"{count:g} minutes"


def joined(names: Iterable[str]) -> str:
    """Names as "A, B and C"."""
    *others, last = list(names) or [""]
    return f"{', '.join(others)} and {last}" if others else last


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def with_unit(label: str, unit: str) -> str:
    return f"{label}, {unit}" if unit else label


def named(name: str) -> str:
    return f"“{name}”"


def opening(text: str) -> str:
    return text[:1].upper() + text[1:]
