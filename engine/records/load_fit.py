"""A load profile, month × weekday × hour, from hourly loads (Kjølle 1996, Eq. 5.8)."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Array, ratio
from engine.case.demand.profiles import LABELS, SHAPE, Profile
from engine.case.problems import refusal
from engine.case.schema import AXES
from engine.records.meters import Readings
from engine.records.stamps import places


@dataclass(frozen=True, eq=False)
class LoadFit:
    readings: Readings
    profile: Profile  # a share of the peak
    peak_kw: float  # the highest hourly mean
    fitted_kw: Array  # (hours read,), beside `readings.kw`
    unseen_months: list[str]

    @property
    def average_kw(self) -> float:
        """The mean over the year's slots, which gaps and part years do not tilt."""
        return float(self.peak_kw * self.profile.slots().mean())

    @property
    def error(self) -> float:
        """The root mean square error of an hour, over the mean load."""
        return float(np.sqrt(np.mean((self.fitted_kw - self.readings.kw) ** 2)) / self.readings.kw.mean())


def fit_load(readings: Readings) -> LoadFit:
    """Iterative proportional fitting: the profile has the readings' energy in every month, weekday and hour.

    The load is P(t) = peak·k_p(t) in kW (Eq. 5.8), where k_p is the product of the profile's three axes.
    """
    at = places(readings.clock)
    for axis in ("weekday", "hour"):
        if unseen := sorted(set(range(AXES[axis])) - set(at[axis].tolist())):
            raise refusal(f"No reading falls on the {axis} {LABELS[axis][unseen[0]]}. Give at least one whole week.")
    slot = np.ravel_multi_index(tuple(at.values()), SHAPE)
    hours, energy = (np.bincount(slot, weights, np.prod(SHAPE)).reshape(SHAPE) for weights in (None, readings.kw))
    axes = {axis: np.ones(size) for axis, size in AXES.items()}
    for _ in range(200):
        before = Profile(axes).slots()
        for place, axis in enumerate(AXES):
            others = tuple({0, 1, 2} - {place})
            fitted = hours * Profile(axes).slots().reshape(SHAPE)
            axes[axis] = axes[axis] * ratio(energy.sum(others), fitted.sum(others))
        if np.allclose(before, Profile(axes).slots(), rtol=1e-10, atol=0):
            break
    seen = hours.any((1, 2))
    axes["month"][~seen] = axes["month"][seen].mean()
    peak = float(readings.kw[readings.whole].max(initial=0) or readings.kw.max())
    for axis in ("month", "weekday"):
        axes["hour"], axes[axis] = axes["hour"] * axes[axis].max(), axes[axis] / axes[axis].max()
    profile = Profile(axes | {"hour": axes["hour"] / peak})
    return LoadFit(readings, profile, peak, peak * profile.slots()[slot], np.array(LABELS["month"])[~seen].tolist())
