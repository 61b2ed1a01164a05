"""A saved case reads back as the same case."""

import pytest

import engine
from engine.case.table import Table

FORMS = ["folder", "case.zip", "case.xlsx"]


def content(case):
    return {name: table.records() for name, table in case.tables.items()}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("sample", engine.sample_names())
def test_a_sample_keeps_every_cell_and_its_cost(sample, form, tmp_path):
    case = engine.load_case(sample)
    engine.save_case(case, tmp_path / form)
    again = engine.load_case(tmp_path / form)
    assert content(again) == content(case)
    assert again == case
    assert engine.run(again).system == engine.run(case).system


@pytest.mark.parametrize("form", FORMS)
def test_awkward_names_and_numbers_survive(form, tmp_path):
    names = ["=1+1", "'=A1", "-", "007", "1e3", "NA", "Łódź; Ås", 'a, "b"', "two\nlines", "1,250"]
    loads = [0.1 + 0.2, 1.125, 1250.0, 1e-9, 1 / 3, 123456789.125, 1e15, 0.0, 2.5, 999.999]
    tables = {
        "study": [{"key": "name", "value": "@home"}, {"key": "format_version", "value": "1"}],
        "delivery_points": [{"id": name, "sector": "s", "peak_kw": kw} for name, kw in zip(names, loads, strict=True)],
        "damage_functions": [{"sector": "s", "duration_h": 1.0, "cost_per_kw": 1.125}],
        "events": [{"id": name, "delivery_point": name, "rate_per_year": 1.0, "duration_h": 1.0} for name in names],
    }
    engine.save_case(engine.Case(Table.from_records(*each) for each in tables.items()), tmp_path / form)
    again = content(engine.load_case(tmp_path / form))
    assert {name: again[name] for name in tables} == tables


def test_a_folder_with_another_cases_tables_is_left_alone(tmp_path):
    trondheim = engine.load_case("trondheim")
    engine.save_case(trondheim, tmp_path)
    with pytest.raises(engine.CaseError, match=r"branches\.csv.* of another case"):
        engine.save_case(engine.load_case("stavanger"), tmp_path)
    assert engine.load_case(tmp_path) == trondheim
