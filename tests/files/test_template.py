"""The template loads, follows the schema and offers the right lists."""

import io

import openpyxl
import pytest

from engine import cli
from engine.case.schema import TABLES
from engine.files.read import load_case, read_case
from engine.files.template import template_bytes

DATA = template_bytes()
BOOK = openpyxl.load_workbook(io.BytesIO(DATA))


def offered(sheet, header):
    (cell,) = (cell for cell in BOOK[sheet][3] if cell.value == header)
    (check,) = (each for each in BOOK[sheet].data_validations.dataValidation if cell.offset(1).coordinate in each)
    name, area = check.formula1.split("!")
    return [row[0].value for row in BOOK[name][area.replace("$", "")][:20]]


def test_it_loads_as_it_is_with_no_warning():
    case = read_case([("template.xlsx", DATA)])
    assert case["delivery_points"]["peak_kw"].tolist() == [800, 450]
    assert not case.warnings


def test_every_column_is_there_with_its_unit_and_ids_are_text():
    assert BOOK.sheetnames[:4] == ["Read me", "study", "delivery_points", "events"]
    for name, schema in TABLES.items():
        assert [cell.value for cell in BOOK[name][3]] == list(schema.by_name)
        assert all(each.unit in cell.value for each, cell in zip(schema.columns, BOOK[name][2], strict=True))
    assert BOOK["branches"].column_dimensions["A"].number_format == "@"


def test_the_lists_offer_keywords_the_library_and_other_sheets():
    assert offered("switches", "kind") == ["breaker", "fuse", "disconnector"]
    assert "industrial" in offered("delivery_points", "sector")
    assert "failures_all" in offered("events", "failure_profile")
    assert offered("events", "delivery_point")[:2] == ["Sawmill", "Village"]


def test_the_command_never_replaces_a_file(tmp_path):
    for name, status in (("a.xlsx", 0), ("a.xlsx", 2), ("a.csv", 2)):
        with pytest.raises(SystemExit) as ending:
            cli.main(["template", str(tmp_path / name)])
        assert ending.value.code == status
    assert load_case(tmp_path / "a.xlsx").name == "Illustrative example"
