import numpy as np
import pytest
from scipy import stats

from engine.methods.simulation.streams import nth, poisson, uniform


@pytest.mark.parametrize("mean", [0, 1e-6, 0.019, 1, 7.5, 300, 50_000, 900_000])
def test_poisson_equals_scipys_quantiles(mean):
    shares = np.append(np.random.default_rng(0).random(500), [1e-9, 1 - 1e-5])
    assert poisson(np.full(len(shares), float(mean)), shares).tolist() == stats.poisson.ppf(shares, mean).tolist()


def test_a_stream_is_splitmix64():
    state, wanted = 1234567, []
    for _ in range(3):
        state = bits = (state + 0x9E3779B97F4A7C15) % 2**64
        bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        bits = (bits ^ bits >> 27) * 0x94D049BB133111EB % 2**64
        wanted.append(bits ^ bits >> 31)
    assert nth(np.full(3, 1234567, np.uint64), np.arange(3)).tolist() == wanted


def test_a_share_is_never_0_or_1():
    low, high = uniform(np.array([0, 2**64 - 1], np.uint64))
    assert 0 < low < high < 1
