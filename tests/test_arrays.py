"""The array idioms against plain Python, on values that take each of their quick and their general paths."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from engine.arrays import distinct, matches, number

close = st.integers(-3, 6)
far = st.sampled_from([-(2**62), -(2**40), -1, 0, 7, 2**31, 2**61, 2**62])
kinds = st.sampled_from(
    [(close, int), (close, np.int8), (far, int), (st.booleans(), bool), (st.sampled_from([0.5, 2.0, np.inf]), float)]
)


@st.composite
def tables(draw):
    rows = draw(st.integers(0, 20))
    columns = draw(st.lists(kinds, min_size=1, max_size=4))
    return [np.array(draw(st.lists(cells, min_size=rows, max_size=rows)), kind) for cells, kind in columns]


@given(tables())
def test_values_are_numbered_in_order_of_appearance(columns):
    values = columns[0].tolist()
    seen = list(dict.fromkeys(values))
    codes, found = number(columns[0])
    assert (codes.tolist(), found.tolist()) == ([seen.index(each) for each in values], seen)


@given(tables())
def test_rows_are_numbered_in_order_of_appearance(columns):
    rows = list(zip(*(each.tolist() for each in columns), strict=True))
    seen = list(dict.fromkeys(rows))
    codes, first = distinct(*columns)
    assert (codes.tolist(), first.tolist()) == ([seen.index(row) for row in rows], [rows.index(row) for row in seen])


@given(st.lists(close, max_size=12).map(sorted), st.lists(st.integers(-4, 9), max_size=12))
def test_every_wanted_id_meets_every_row_that_has_it(ids, wanted):
    position, row = matches(np.array(ids, int), np.array(wanted, int))
    expected = [(i, j) for i, each in enumerate(wanted) for j, own in enumerate(ids) if own == each]
    assert list(zip(position.tolist(), row.tolist(), strict=True)) == expected
