"""Numbers and names as a meeting reads them: three significant digits, thousands separators, and a unit that fits."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

UNDEFINED = "–"
_CASH = "cash"  # in place of `brief`, for money that is not in millions or billions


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


def spoken(value: float | None, signed: bool = False) -> str:
    """`digits` for running text, where nothing lines up: 2.9 and 12, not 2.90 and 12.0."""
    text = digits(value, signed)
    return text.rstrip("0").removesuffix(".") if "." in text and "e" not in text else text


def multiple(ratio: float) -> str:
    """Such as "2.9 times", or "1.04 times" where two digits would hide most of the difference."""
    return f"{spoken(ratio if 0.9 < ratio < 1.5 else float(f'{ratio:.2g}'))} times"


def odds(chance: float) -> str:
    """A chance above 0 and up to a half in whole numbers, such as "one in 9" or "3 in 10"."""
    if chance > 0.22 and abs(round(1 / chance) * chance - 1) > 0.1:
        return f"{round(10 * chance)} in 10"
    return f"one in {spoken(round(1 / chance))}"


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
    brief: str = field(default="", compare=False)  # what follows a figure on a bar
    steps: tuple[tuple[float, "Unit"], ...] = field(default=(), compare=False, repr=False)  # its kin, by their starts

    def __call__(self, value: float | None, signed: bool = False) -> str:
        """A figure for running text, in the kindred unit that fits it best."""
        if value is None or not math.isfinite(value):
            return UNDEFINED
        unit = self._own(value)
        is_price = unit.brief == _CASH and 1 <= abs(value) < 10 and "." in spoken(value)  # 2.50 NOK
        return f"{(digits if is_price else spoken)(value / unit.size, signed)} {unit.name}".strip()

    def _own(self, value: float) -> "Unit":
        return _fitting([value], self.steps) if self.steps else self

    def marks(self, values: Sequence[float], signed: Sequence[bool] = ()) -> list[str]:
        """The figures on some bars. If one is too small for the axis's unit, each says its own: 1.2M and −35.5k."""
        pairs = list(zip(values, signed or [False] * len(values), strict=True))
        if self.size == 1 or not any(0 < abs(value) < self.size / 10 for value in values):
            return [digits(value / self.size, sign) for value, sign in pairs]
        return [self._mark(value, sign) for value, sign in pairs]

    def _mark(self, value: float, signed: bool) -> str:
        unit = self._own(value)
        if not value or not math.isfinite(value):
            return digits(value)
        if unit.brief == _CASH:
            return f"{spoken(value / 1e3, signed)}k" if abs(value) >= 100 else self(value, signed)
        return spoken(value / unit.size, signed) + (unit.brief or f" {unit.name}")

    def to_json(self) -> list[Any]:
        return [self.size, self.name, self.brief, [[start, unit.to_json()] for start, unit in self.steps]]

    @classmethod
    def from_json(cls, stored: Sequence[Any]) -> "Unit":
        size, name, brief, steps = stored
        return cls(size, name, brief, tuple((start, cls.from_json(unit)) for start, unit in steps))

    @property
    def per_year(self) -> str:
        return f"{self.name} a year".strip()


def _fitting(values: Iterable[float | None], steps: Sequence[tuple[float, Unit]]) -> Unit:
    largest = max((abs(value) for value in values if value is not None and math.isfinite(value)), default=0)
    return replace([unit for start, unit in steps if float(f"{largest:.3g}") >= start][-1], steps=tuple(steps))


def money_name(currency: str) -> str:
    """The currency for a header, which needs a word even where the case names none."""
    return currency or "money"


def money_unit(values: Iterable[float | None], currency: str) -> Unit:
    names = ((0, 1, "", _CASH), (1e6, 1e6, "million", "M"), (1e9, 1e9, "billion", "bn"))
    return _fitting(
        values, [(start, Unit(size, f"{name} {currency}".strip(), brief)) for start, size, name, brief in names]
    )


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
