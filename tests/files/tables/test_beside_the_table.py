"""Extra columns and sheets change nothing, and units in titles, headings and formats are applied or asked about."""

import pytest

from engine.files.mapping import Target
from engine.files.read import read_case
from engine.files.sheets.sheet import ReadOptions
from tests.files.forms import as_csv, as_xlsx, content, refused
from tests.files.tables.test_planners_tables import EXPECTED, NETWORK, changed, points, study

PLAN = [["id", "lifetime_years", "Investment", "Annual cost"], ["x", 30, 500, 10]]


def extra(table, header, cell, tables=NETWORK):
    return tables | {table: [[*tables[table][0], header], *([*row, cell] for row in tables[table][1:])]}


def said(files):
    return " ".join(map(str, read_case(files).warnings))


def plan(*above):
    return NETWORK | {"alternatives": [*above, *PLAN]}


def money(files, options=None):
    record = content(files, options)["alternatives"][0]
    return record["investment"], record["annual_cost"]


def formatted(tables, table, cell, number, code):
    return as_xlsx(tables, lambda book, sheet: sheet(table).write(cell, number, book.add_format({"num_format": code})))


@pytest.mark.parametrize(
    ("table", "header", "cell"),
    [
        ("component_types", "Failures (no.)", 12),
        ("component_types", "Failure rate (1/yr)", 0.185),
        ("component_types", "Frequency (Hz)", 50),
        ("component_types", "Duration (h)", 8),
        ("component_types", "Unit", "per km"),
        ("component_types", "Rate", 3),
        ("component_types", "Rate (1/yr)", 0.185),
        ("component_types", "Rated voltage (kV)", 22),
        ("switches", "Active", "yes"),
        ("branches", "Outage time (h)", 13),
        ("branches", "Faults per year", 3),
        ("branches", "Capacity (MVA)", 3),
        ("delivery_points", "Load", "heavy"),
        ("delivery_points", "Busbar", "11 kV"),
    ],
)
def test_an_extra_column_is_left_out(table, header, cell):
    files = as_csv(extra(table, header, cell))
    assert content(files) == EXPECTED
    assert any(each.question and each.question.subject == header for each in read_case(files).warnings)


def test_an_extra_column_can_be_mapped():
    options = ReadOptions(headers={("branches", "Outage time (h)"): "repair_h"})
    assert content(as_csv(extra("branches", "Outage time (h)", 13)), options)["branches"][0]["repair_h"] == 13


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("History", [["Version", "Date", "Author"], [1, "2020-01-01", "me"]]),
        ("Generators", [["Name", "Capacity (kW)"], ["g", 300]]),
        ("Generators", [["Name", "Capacity (kW)", "FOR (%)", "MTTR (h)"], ["g", 300, 2, 10]]),
    ],
)
def test_an_extra_sheet_is_left_out(name, rows):
    files = as_xlsx(NETWORK | {name: rows})
    assert content(files) == EXPECTED and "left out" in said(files)


@pytest.mark.parametrize(
    "tables",
    [
        points(["id", "sector", "Average load (MW)", "Peak load (MW)"]),
        points(["All loads in MW"], ["id", "sector", "Average", "Peak"]),
        changed({"repair_h": "Repair time (hh:mm)", 4.5: "4:30"}),
        NETWORK | {"delivery_points": [["Feeder of the 20 MW wind farm"], *NETWORK["delivery_points"]]},
        NETWORK | {"switches": [[*[""] * 5, "Probability in per cent"], *changed({0.005: 0.5})["switches"]]},
    ],
)
def test_the_same_case(tables):
    assert content(as_xlsx(tables)) == EXPECTED


@pytest.mark.parametrize(
    "above", [["", "", "Cost in kEUR"], ["", "", "Costs, thousand EUR"], ["All costs in kEUR"], ["Costs (1,000 EUR)"]]
)
def test_a_unit_above_the_names_is_applied(above):
    assert money(as_xlsx(plan(above))) == (500_000, 10_000)


def test_a_merged_unit_holds_for_its_columns():
    files = as_xlsx(plan([]), lambda _, sheet: sheet("alternatives").merge_range("C1:D1", "kEUR"))
    assert money(files) == (500_000, 10_000)


def test_a_title_gives_way_to_the_names():
    files = as_csv(NETWORK | {"delivery_points": [["All loads in MW"], *NETWORK["delivery_points"]]})
    assert content(files) == EXPECTED and "was not applied" in said(files)


RATES = [["", "Per 100 km"], ["id", "Faults per year", "Temporary faults per year", "repair_h"], ["line", 5, 10, 4.5]]
PER_YEAR = changed({"rate_per_km_year": "Failures per year", 0.05: 5})


@pytest.mark.parametrize(
    ("message", "tables"),
    [
        ('may not hold for "Annual cost"', plan(["", "", "kEUR"])),
        ('may not hold for "Investment"', plan(["Budget for 2030 in kEUR"])),
        ('may not hold for "Temporary', NETWORK | {"component_types": RATES}),
        ('says "per 100 km"', extra("component_types", "Unit", "per 100 km", PER_YEAR)),
        ("Failures (no.)", changed({"rate_per_km_year": "Failures (no.)"})),
        ("does not say its unit", changed({"repair_h": "Repair time (hh:mm)", 4.5: 4.3})),
    ],
)
def test_what_reads_two_ways_is_asked(message, tables):
    assert message in str(refused(as_xlsx(tables)))


def test_a_mapping_settles_a_heading():
    options = ReadOptions(headers={("alternatives", "Annual cost"): Target("annual_cost", "money/year")})
    assert money(as_xlsx(plan(["", "", "kEUR"])), options) == (500_000, 10)


@pytest.mark.parametrize(
    ("table", "cell", "number", "code", "warns"),
    [
        ("switches", "F2", 0.5, '0.0"%"', True),
        ("study", "B2", 4, r"0.0\%", True),
        ("component_types", "C2", 270, '0" min"', True),
        ("delivery_points", "C2", 1.2, '0.0" MW";-0.0" MW"', True),
        ("delivery_points", "C2", 1200, '0.0," MW"', False),
        ("delivery_points", "C2", 1200, '#,##0" kW"', False),
        ("damage_functions", "C2", 20, '"$"#,##0.00', False),
        ("damage_functions", "C2", 20, "0 [$SEK]", False),
    ],
)
def test_a_unit_in_a_number_format(table, cell, number, code, warns):
    files = formatted(NETWORK, table, cell, number, code)
    assert content(files) == EXPECTED and ("number format" in said(files)) == warns


def test_a_number_format_settles_an_open_name():
    assert content(formatted(changed({"repair_h": "Repair time"}), "component_types", "C2", 270, '0" min"')) == EXPECTED


@pytest.mark.parametrize(("name", "kept"), [("Total A", 3), ("Sum", 3), ("Total blackout", 4)])
def test_a_subtotal_of_events(name, kept):
    rows = [["e", "A", 0.1, 4.5], ["e2", "A", 0.085, 4.5], [name, "A", 0.185, 4.5], ["f", "B", 0.185, 4.5]]
    tables = {table: NETWORK[table] for table in ("study", "delivery_points", "damage_functions")}
    files = as_csv(tables | {"events": [["id", "delivery_point", "rate_per_year", "duration_h"], *rows]})
    assert len(content(files)["events"]) == kept and name in said(files)


@pytest.mark.parametrize(
    ("key", "number", "value", "warns"),
    [
        ("Load growth (%/yr)", 0.4, "0.004", False),
        ("Short interruption (s)", 180, "3", False),
        ("Discount rate (%)", 0.04, "0.0004", True),
    ],
)
def test_settings_with_units(key, number, value, warns):
    files = as_csv(study(["key", "value"], [key, number]))
    assert content(files)["study"][0]["value"] == value and ("very little" in said(files)) == warns
