"""Properties of the parsers of units, headers and cells."""

import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.case.schema import TABLES
from engine.files.headers import SETTINGS, Header, columns_of, fits, is_quantity, match_header, read_header, stem_of
from engine.files.numbers import CellError
from engine.files.quantities import parse_quantity
from engine.files.units import unit_named, units_offered

COLUMNS = [(table, column) for table in (*TABLES, *SETTINGS) for column in columns_of(table).values()]
QUANTITIES = [(table, column) for table, column in COLUMNS if is_quantity(column)]
SIZES = {
    "h": {"h": 1, "min": 1 / 60, "days": 24, "timer": 1, "sek": 1 / 3600},
    "kW": {"kW": 1, "MW": 1000, "W": 0.001},
    "km": {"km": 1, "m": 0.001, "miles": 1.609344},
    "share": {"%": 0.01, "per cent": 0.01, "‰": 0.001},
    "money": {"SEK": 1, "kSEK": 1000, "mill. kr": 1e6},
    "per km and year": {"/km": 1, "per 100 km": 0.01, "/100 miles/yr": 1 / 160.9344},
}
MEASURED = st.sampled_from([each for each in QUANTITIES if each[1].unit in SIZES])
PIECES = st.sampled_from([*"()[]/%.,:-€ 10", "per", "100", "km", "peak", "rate", "MW", "min", "kVA", "year", "e9"])


def test_our_own_names_and_offered_units_mean_themselves():
    for table, column in COLUMNS:
        header = match_header(table, column.name.replace("_", " ").title())
        assert (header.column, header.factor, header.open) == (column, 1, False)
    for _, column in QUANTITIES:
        units = [unit_named(name) for name in units_offered(column.unit)]
        assert all(unit and fits(unit, column) for unit in units), column
        assert not units or Header(column, units[0]).factor == 1


@given(MEASURED, st.data(), st.integers(0, 10**7), st.sampled_from([".", ","]))
def test_the_cells_unit_holds_and_otherwise_the_headers(named, data, hundredths, mark):
    table, column = named
    above, inside = (data.draw(st.sampled_from(list(SIZES[column.unit]))) for _ in range(2))
    header = match_header(table, f"{stem_of(column)} ({above})")
    number, sizes = f"{hundredths / 100:.2f}".replace(".", mark), SIZES[column.unit]
    assert header.column == column
    assert parse_quantity(number, None, header) == pytest.approx(hundredths / 100 * sizes[above])
    assert parse_quantity(f"{number} {inside}", None, header) == pytest.approx(hundredths / 100 * sizes[inside])


@given(MEASURED, st.data())
def test_a_unit_of_something_else_is_never_passed_over(named, data):
    table, column = named
    others = [name for ours, sizes in SIZES.items() if ours != column.unit for name in sizes]
    unit = data.draw(st.sampled_from([name for name in others if name.lower() != "sek"] + ["kVA", "furlongs"]))
    header = match_header(table, f"{column.name} ({unit})")
    assert header is None or header.column != column
    with pytest.raises(CellError):
        parse_quantity(f"5 {unit}", None, Header(column))


@given(st.sampled_from(QUANTITIES), st.lists(PIECES, max_size=8).map("".join) | st.text(max_size=12))
def test_any_text_is_read_or_refused(named, text):
    read_header(named[0], text)
    with contextlib.suppress(CellError):
        assert abs(parse_quantity(text, None, Header(named[1]))) < float("inf")
