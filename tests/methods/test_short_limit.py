"""The limit between short and long interruptions, in every method."""

import pytest

from engine.cache import Cache
from engine.methods.names import METHODS
from engine.methods.simulation.run import Effort
from engine.methods.solver import Solver
from engine.views.supply.reliability import reliability_section
from tests.support.builders import build, event, point


def four_minutes(capacity_kw=0, **study):
    events = [event("brief", rate_per_year=3, duration_h=4 / 60, capacity_kw=capacity_kw), event("long")]
    fixed = [{"variable": "duration", "distribution": "fixed"}]
    return build(study, events=events, delivery_points=[point(customers=10)], uncertainty=fixed)


@pytest.mark.parametrize("capacity_kw", [0, 40])
@pytest.mark.parametrize("method", METHODS)
def test_the_limit_moves_four_minutes_from_long_to_short_in_one_cache(method, capacity_kw):
    cache = Cache()
    limits = ((None, 4, 0), (5, 1, 3), (4, 1, 3), (3, 4, 0))
    for limit, long, short in ((1, 4, 0), (10, 1, 3)) if method == "fuzzy" else limits:  # whose durations vary
        case = four_minutes(capacity_kw, short_interruption_min=limit)
        found = Solver(case, cache=cache, effort=Effort(5000)).run(method).reliability
        assert (found["saifi_long"], found["maifi"]) == pytest.approx((long, short), rel=0.05)


def test_the_words_follow_the_limit():
    section = reliability_section(Solver(four_minutes(short_interruption_min=5)), "time-correlated", "existing")
    assert "over 5 minutes" in next(iter(section.figures)).meaning
