"""Load profiles, month × weekday × hour, from hourly loads (Kjølle 1996, Eq. 5.8)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import Array, ratio
from engine.case.demand.profiles import LABELS, SHAPE, SLOTS, Profile
from engine.case.problems import refusal
from engine.case.schema import AXES
from engine.records.meters.readings import Readings
from engine.records.stamps import places


@dataclass(frozen=True, eq=False)
class LoadFit:
    """The fit to one series of hourly loads. `clock`, `kw` and `fitted_kw` are by hour read."""

    clock: Array
    kw: Array
    fitted_kw: Array
    profile: Profile  # a share of the peak
    peak_kw: float  # the highest hourly mean

    @property
    def average_kw(self) -> float:
        """The mean over the year's slots, which gaps and part years do not tilt."""
        return float(self.peak_kw * self.profile.slots().mean())

    @property
    def busiest_hour(self) -> int:
        """The hour of the day, from 0, with the highest mean load; the first of equals."""
        hours = self.profile.axis("hour")
        return int(np.argmax(hours >= hours.max() * (1 - 1e-9)))

    @property
    def error(self) -> float:
        """The root mean square error of an hour, over the mean load."""
        return float(ratio(np.sqrt(np.mean((self.fitted_kw - self.kw) ** 2)), self.kw.mean()))

    @property
    def unseen_months(self) -> list[str]:
        return [name for place, name in enumerate(LABELS["month"]) if place not in places(self.clock)["month"]]


def _slots_of(clock: Array) -> Array:
    return np.ravel_multi_index(tuple(places(clock).values()), SHAPE)


def _fitted_axes(kw: Array, clock: Array) -> tuple[dict[str, Array], Array]:
    """(each axis by meter and place, whose product is in kW; by meter, whether it has every weekday and hour).

    By iterative proportional fitting, the product has the readings' energy in every month, weekday and hour.
    `kw` is by meter and hour, with NaN for gaps.
    """
    at, slot, count = places(clock), _slots_of(clock), len(kw)
    meter, hour = np.nonzero(gaps := np.isnan(kw))
    missed = np.bincount(meter * SLOTS + slot[hour], minlength=count * SLOTS).reshape(count, SLOTS)
    hours = (np.bincount(slot, minlength=SLOTS) - missed).reshape(count, 12 * 7, 24).astype(float)
    is_at = np.hstack([at[axis][:, None] == np.arange(size) for axis, size in AXES.items()]).astype(float)
    by_month, by_weekday, by_hour = np.split((np.where(gaps, 0, kw) if len(hour) else kw) @ is_at, [12, 19], axis=1)
    month, weekday, daily = (np.ones((count, size)) for size in SHAPE)
    moving = np.arange(count)
    for _ in range(200):
        own, before = hours[moving] if len(moving) < count else hours, np.hstack([weekday[moving], daily[moving]])
        days = (own @ daily[moving, :, None]).reshape(-1, 12, 7)
        month[moving] = ratio(by_month[moving], np.einsum("imw,iw->im", days, weekday[moving]))
        weekday[moving] = ratio(by_weekday[moving], np.einsum("imw,im->iw", days, month[moving]))
        weights = (month[moving, :, None] * weekday[moving, None, :]).reshape(-1, 1, 12 * 7)
        daily[moving] = ratio(by_hour[moving], (weights @ own)[:, 0])
        moving = moving[(np.abs(np.hstack([weekday[moving], daily[moving]]) - before) > 1e-11 * before).any(axis=1)]
        if not len(moving):
            break
    seen = hours.reshape(count, *SHAPE) > 0
    months_seen = seen.any(axis=(2, 3))
    month = np.where(months_seen, month, ratio(month.sum(axis=1), months_seen.sum(axis=1))[:, None])
    covered = np.all(np.hstack([np.any(seen, axis=(1, 3)), np.any(seen, axis=(1, 2))]), axis=1)
    return {"month": month, "weekday": weekday, "hour": daily}, covered


def _peak(kw: Array, whole: Array) -> Array:
    """The highest whole hour along the last axis, or the highest of any if none is whole."""
    found = np.max(kw, axis=-1, where=whole, initial=0)
    return found if found.all() else np.where(found > 0, found, np.nan_to_num(np.fmax.reduce(kw, axis=-1)))


class MeterFits:
    """A fit for each meter, and for the sum of any of them. Arrays are by meter."""

    def __init__(self, readings: Readings) -> None:
        self.readings, self.names = readings, readings.names
        self._axes, self.usable = _fitted_axes(readings.kw, readings.clock)
        if not self.usable.any():
            raise refusal("The readings leave out a weekday or an hour of the day. Give at least one whole week.")
        self.peak_kw = _peak(readings.kw, readings.whole)
        self.average_kw = np.prod([each.mean(axis=1) for each in self._axes.values()], axis=0)
        self.coverage = 1 - np.isnan(readings.kw).mean(axis=1)  # the share of the file's hours that it has

    def summed_kw(self, meters: Array) -> tuple[Array, Array]:
        """By hour: (the load of some meters together, or NaN if none is read; whether those read are whole).

        A meter's own profile fills its gaps, so that they do not lower the sum.
        """
        every = len(meters) == len(self.names)
        kw, whole = (each if every else each[meters] for each in (self.readings.kw, self.readings.whole))
        gaps, at = np.isnan(kw), places(self.readings.clock)
        meter, hour = np.nonzero(gaps)
        filled = np.prod([values[meters[meter], at[axis][hour]] for axis, values in self._axes.items()], axis=0)
        total = np.sum(kw, axis=0, where=~gaps) + np.bincount(hour, filled, kw.shape[1])
        return np.where(gaps.all(axis=0), np.nan, total), np.any(whole, axis=0)

    def peak_of(self, meters: Array) -> float:
        """The coincident peak of some meters, in kW."""
        return float(self.peak_kw[meters[0]] if len(meters) == 1 else _peak(*self.summed_kw(meters)))

    def of(self, meters: Array) -> LoadFit:
        """The load is P(t) = peak·k_p(t) in kW (Eq. 5.8), where k_p is the product of the profile's three axes."""
        kw, whole = self.summed_kw(meters)
        clock, peak, read = self.readings.clock, float(_peak(kw, whole)), ~np.isnan(kw)
        axes = {axis: values[0] for axis, values in _fitted_axes(kw[None], clock)[0].items()}
        for axis in ("month", "weekday"):
            axes["hour"], axes[axis] = axes["hour"] * axes[axis].max(), ratio(axes[axis], axes[axis].max())
        profile = Profile(axes | {"hour": ratio(axes["hour"], peak)})
        return LoadFit(clock[read], kw[read], peak * profile.slots()[_slots_of(clock[read])], profile, peak)

    @cached_property
    def total(self) -> LoadFit:
        """That of all the meters that can be fitted."""
        return self.of(np.flatnonzero(self.usable))
