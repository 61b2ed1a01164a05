"""Any outages as rows like those of the `events` table, and how far each reaches."""

import numpy as np
import pandas as pd

from engine.arrays import Array, distinct, expand, prefix, sums
from engine.case.scenario import Scenario
from engine.outages.outages import Failures, Outages

MOST_ROWS = 20_000


def _numbered(names: Array) -> Array:
    """A failure that can end in several ways is an event for each."""
    codes, _ = distinct(names)
    turn = pd.Series(codes).groupby(codes).cumcount() + 1
    several = np.bincount(codes)[codes] > 1
    return np.array(
        [f"{name} #{n}" if more else name for name, n, more in zip(names, turn, several, strict=True)], object
    )


def _multipliers(failures: Failures, scenario: Scenario) -> tuple[Array, Array]:
    """By failure, those on (its rate, its durations), by the rule in `Failures`."""
    count, rate, duration = failures.overlapping, scenario.get("failure_rate"), scenario.get("duration")
    own_rate, own_duration = (scenario.multipliers(name, failures.target) for name in ("failure_rate", "duration"))
    return (
        np.where(count == 1, own_rate, rate**count * duration ** np.maximum(count - 1, 0)),
        np.where(count == 1, own_duration, duration ** np.minimum(count, 1)),
    )


def event_list(outages: Outages, points: Array, scenario: Scenario, most: int = MOST_ROWS) -> tuple[pd.DataFrame, int]:
    """(up to `most` rows, the number of rows in all). Events with most point-hours a year come first.

    `points` holds the ids, by point. The rates, per year, and the durations, in hours, have the scenario applied.
    """
    causes, failures, hits, first = outages.causes, outages.failures, outages.hits, outages.first_hit
    rate_factor, duration_factor = _multipliers(failures, scenario)
    rate, hours = causes.rate * rate_factor[causes.failure], hits.duration_h * duration_factor[hits.failure]
    width, luck = hits.stop - hits.start, hits.luck_to - hits.luck_from
    rows, point_h = (np.diff(prefix(each)[first])[causes.failure] for each in (width, width * hours * luck))
    rows = np.where(rate > 0, rows, 0).astype(int)
    ranked = np.argsort(-rate * point_h, kind="stable")
    ranked = ranked[rows[ranked] > 0]
    kept = ranked[: max(int(np.searchsorted(np.cumsum(rows[ranked]), most, "right")), 1)]
    owner, hit = expand(first[causes.failure[kept]], first[causes.failure[kept] + 1])
    run, place = (column[:most] for column in expand(hits.start[hit], hits.stop[hit]))
    owner, hit = owner[run], hit[run]
    failure = hits.failure[hit]
    gauged = ((hits.over >= 0) | (hits.within >= 0) | (hits.shape >= 0) | (hits.share < 1))[hit]
    event, first_row = distinct(owner, hits.luck_from[hit], hits.luck_to[hit], hits.over[hit], hits.within[hit])
    columns = {
        "id": _numbered(causes.name[kept][owner[first_row]])[event],
        "delivery_point": points[outages.order[place]],
        "rate_per_year": rate[kept][owner] * luck[hit],
        "duration_h": hours[hit],
    }
    optional = {
        "capacity_kw": hits.capacity_kw[hit],
        "failure_profile": np.array([*map(str, failures.failure_profile)], object)[failure],
        "duration_profile": hits.duration_profile[hit],
        "planned": np.where(failures.planned[failure], "yes", "").astype(object),
        "depends_on_load": np.where(gauged, "yes", "").astype(object),
    }
    columns |= {name: values for name, values in optional.items() if values.astype(bool).any()}
    return pd.DataFrame(columns), int(rows.sum())


def points_cut_off(outages: Outages) -> Array:
    """By failure, how many points can lose their connection."""
    hits, size = outages.hits, len(outages.order) + 1
    whole = np.flatnonzero((hits.shape < 0) & (hits.share == 1) & (hits.capacity_kw == 0))
    whole = whole[np.lexsort((hits.start[whole], hits.failure[whole]))]
    start, stop = (hits.failure[whole] * size + edge[whole] for edge in (hits.start, hits.stop))
    new = stop - np.maximum(start, np.maximum.accumulate(np.append(0, stop))[:-1])
    return sums(hits.failure[whole], np.maximum(new, 0), len(outages.failure_rate)).astype(int)
