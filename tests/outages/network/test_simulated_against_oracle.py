"""Both simulations against the slow oracle, on seeded networks that mix every feature."""

import pytest

import engine
from engine import Scenario
from tests.support.builders import build
from tests.support.network_oracle.pricing import INDICES, bounds
from tests.support.network_oracle.random_networks import mixed_network

FIXED = Scenario().set("distribution", "fixed", "duration").set("distribution", "fixed", "load")
ERRORS = 5  # standard errors; some 2,000 values are compared


def strays(tables, method, years, indices, slack=0.0):
    """The values of points that lie outside the oracle's by more than chance and a share `slack`."""
    points, expected = engine.run(build(**tables), method, scenario=FIXED, years=years).delivery_points, bounds(tables)
    found = []
    for row in points.to_dict("records"):
        count = expected[row["id"], "interruptions"][1] * years
        for index in indices if count > 200 else ():  # with fewer, the standard error itself is unsure
            least, most = expected[row["id"], index]
            room = ERRORS * row[f"{index}_error"] + slack * most + 1e-9
            if not least - room <= row[index] <= most + room:
                found.append((row["id"], index, row[index], least, most))
    assert found or (points["interruptions"] * years > 200).any()
    return found


@pytest.mark.parametrize("seed", [*range(36), 37])  # 36 has hardly any interruptions
def test_monte_carlo(seed):
    assert not strays(mixed_network(seed), "monte-carlo", 20_000, INDICES)


@pytest.mark.parametrize("seed", range(40, 55))
def test_the_chronological_method(seed):
    """It follows the load and the cost through an outage, which the oracle holds, so these profiles are made flat.

    Outages that meet count as one, which takes off about the share of the time that a point is out.
    """
    tables = mixed_network(seed)
    tables["sectors"] = [{"id": row["id"]} for row in tables["sectors"]]
    tables["branches"] = [row | {"rating_kw": None} for row in tables["branches"]]
    tables["sources"] = [row | {"capacity_kw": None} for row in tables["sources"]]
    hours_out = max(most for (_, index), (_, most) in bounds(tables).items() if index == "outage_h")
    assert not strays(tables, "chronological", 10_000, INDICES, 2 * hours_out / 8760)
