"""Key figures that keep their value, so that two of them can be compared."""

import math
from typing import NamedTuple

from engine.views.common.formats import percent

SAME = 1e-9  # a smaller relative difference is rounding


class Reading(tuple[str, str]):
    """A key figure's (number, unit) as they are shown, with the value behind them in a unit that never varies."""

    value: float | None

    def __new__(cls, shown: tuple[str, str], value: float | None = None) -> "Reading":
        reading = super().__new__(cls, shown)
        reading.value = value if value is not None and math.isfinite(value) else None
        return reading


class Change(NamedTuple):
    sign: int  # 0 where it is the same, or there is no size to give
    size: str  # such as "+50 %"
    before: str  # such as "from 89,100"


def change_of(now: tuple[str, str], saved: tuple[str, str]) -> Change:
    """How a key figure moved. Only two `Reading`s give a size; any others just say what was shown before."""
    new, old = (each.value if isinstance(each, Reading) else None for each in (now, saved))
    before = saved[0] if saved[1] == now[1] else " ".join(saved).strip().removesuffix(" a year")
    if new is None or old is None:
        return Change(0, "as before", "") if now == saved else Change(0, f"was {before}", "")
    if math.isclose(new, old, rel_tol=SAME):
        return Change(0, "no change", "")
    sign = 1 if new > old else -1
    if old <= 0 or new < 0:  # a share of it would mislead
        return Change(sign, "up" if sign > 0 else "down", f"from {before}")
    return Change(sign, percent(new / old - 1, signed=True), f"from {before}")
