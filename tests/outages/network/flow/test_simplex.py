"""A load flow that fails or does not end says so."""

import numpy as np
import pytest

from engine import CaseError
from engine.outages.network.flow import simplex

AT_LEAST_ONE = -np.ones((1, 1)), -np.ones((1, 1)), np.ones((1, 1))


def test_a_sound_programme_is_solved():
    (basis,) = simplex.solve(*AT_LEAST_ONE)
    assert basis.spread(basis.values)[0] == pytest.approx(1)


def test_a_solve_that_does_not_end_is_stopped(monkeypatch):
    monkeypatch.setattr(simplex.Basis, "pivoted", lambda basis, row, column: basis)
    with pytest.raises(CaseError, match="did not end"):
        list(simplex.solve(*AT_LEAST_ONE))


def test_a_solve_that_overflows_is_not_taken_for_an_answer():
    matrix, bounds, costs = AT_LEAST_ONE
    with pytest.raises(CaseError, match="lost its precision"):
        list(simplex.solve(matrix, bounds * np.nan, costs))
