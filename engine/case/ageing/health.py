"""The health score of the Common Network Asset Indices Methodology (CNAIM 2.1, section 6.1). Arguments broadcast."""

from typing import Any

import numpy as np

from engine.arrays import Array, ratio

_NEW, _WORN, _WORST = 0.5, 5.5, 15.0
_BANDS = (3, 5.5, 6.5, 8)


def _ageing_rate(life_years: Any) -> Array:
    return np.log(_WORN / _NEW) / life_years


def health_score(age: Any, life_years: Any, factor: Any = 1.0, collar: Any = _NEW, cap: Any = 10.0) -> Array:
    """Today's score. The expected life is the age at which it reaches 5.5; the rest come from inspections."""
    by_age = _NEW * np.exp(_ageing_rate(life_years) * np.minimum(age, life_years))
    return np.maximum(collar, np.minimum(cap, by_age * factor))


def future_score(score: Any, age: Any, life_years: Any, years_on: Any) -> Array:
    """The score some years after an asset had `score` at `age`."""
    usual = _ageing_rate(life_years)
    own = np.where(score > _NEW, np.minimum(ratio(np.log(score / _NEW), age, np.inf), 2 * usual), usual)
    slowing = np.clip(1 + (score - 2) / 7, 1, 1.5)
    return score * np.exp(np.minimum(own * years_on / slowing, np.log(_WORST / score)))


def failure_rate(score: Any, k: Any) -> Array:
    """CNAIM's probability of failure, which is a rate per year, or per km and year."""
    x = 1.087 * np.maximum(score, 4)
    return k * (1 + x + x**2 / 2 + x**3 / 6)


def health_band(score: Any) -> Array:
    """1 to 5, for HI1 to HI5."""
    return np.searchsorted(_BANDS, score, "right") + 1
