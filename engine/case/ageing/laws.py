"""Life distributions (Levi, Eq. 1 to 18). Ages and scales are in years, and all arguments broadcast.

| Law | `scale` | `shape` |
|---|---|---|
| weibull | α | β; above 1 is wear-out |
| normal | mean | standard deviation, in years |
| lognormal | median | standard deviation of the logarithm |
| exponential | mean | not used |
"""

from typing import Any

import numpy as np
import scipy  # loads each of its parts when that is first used

from engine.arrays import Array


def _standardised(law: str, age: Any, scale: Any, shape: Any) -> Array:
    with np.errstate(divide="ignore"):
        return (age - scale) / shape if law == "normal" else np.log(age / scale) / shape


def cumulative_hazard(law: str, age: Any, scale: Any, shape: Any = 1.0) -> Array:
    """H = −ln R, which stays accurate where the survival R underflows."""
    age = np.asarray(age, float)
    if law == "exponential":
        return age / scale
    if law == "weibull":
        with np.errstate(over="ignore"):
            return np.minimum((age / scale) ** shape, 1e300)
    return -scipy.special.log_ndtr(-_standardised(law, age, scale, shape))


def log_hazard(law: str, age: Any, scale: Any, shape: Any = 1.0) -> Array:
    """ln h, with h per year, at ages above 0."""
    age = np.asarray(age, float)
    if law == "exponential":
        return np.zeros_like(age) - np.log(scale)
    if law == "weibull":
        return np.log(shape / scale) + (shape - 1) * np.log(age / scale)
    z, width = _standardised(law, age, scale, shape), shape if law == "normal" else shape * age
    return -z * z / 2 - np.log(width * np.sqrt(2 * np.pi)) - scipy.special.log_ndtr(-z)


def yearly_faults(law: str, age: Any, scale: Any, shape: Any = 1.0) -> Array:
    """n(a) = H(a + 1) − H(a): the faults in the year that starts at an age, if repair leaves the age unchanged."""
    return cumulative_hazard(law, np.asarray(age) + 1, scale, shape) - cumulative_hazard(law, age, scale, shape)


def mean_life(law: str, scale: Any, shape: Any = 1.0) -> Array:
    """In years."""
    if law == "weibull":
        return scale * scipy.special.gamma(1 + 1 / np.asarray(shape))
    return scale * np.exp(np.square(shape) / 2) if law == "lognormal" else np.asarray(scale, float)
