"""The energy shed from connected points, against a linear programme for every state and slot."""

from collections import Counter
from math import inf

import pytest

from tests.outages.network.solving import by_point
from tests.support.network_oracle.pricing import bounds
from tests.support.network_oracle.random_networks import short_network
from tests.support.network_oracle.shortage import shed_kwh

SEEDS = [*range(24), 26, 46]
ORDERS = (1, 2, inf)


def shed_by_engine(tables):
    """By shedding order, all energy not supplied less that of lost connections."""
    found, cut_off, shed = by_point(tables), bounds(tables), Counter()
    for row in tables["delivery_points"]:
        shed[row["shed_order"] or inf] += found[row["id"], "eens_kwh"] - cut_off[row["id"], "eens_kwh"][0]
    return shed


@pytest.mark.parametrize("seed", SEEDS)
def test_each_shedding_order_loses_the_least_energy_that_it_can(seed):
    tables = short_network(seed)
    found, expected = shed_by_engine(tables), shed_kwh(tables)
    # The programmes are solved to about 1e-7 kW, which is 1e-3 kWh a year.
    assert [found[order] for order in ORDERS] == pytest.approx([expected[order] for order in ORDERS], 1e-7, 1e-3)


@pytest.mark.parametrize("family", range(4))
def test_each_family_of_networks_sheds_load_of_every_order(family):
    seeds = [seed for seed in SEEDS if seed % 4 == family]
    assert all(any(shed_kwh(short_network(seed))[order] > 1 for seed in seeds) for order in ORDERS)
