import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.case import library
from engine.case.problems import Problem
from engine.case.schema import TABLES
from engine.views.common.html_table import html_table, left_out
from engine.views.common.labels import choice_labels, column_header, kind_name, kind_names, problem_in_editor
from engine.views.common.tables import matching


@pytest.mark.parametrize("table", TABLES)
def test_every_column_and_choice_has_a_label_of_its_own(table):
    columns = TABLES[table].columns
    groups = [[column_header(column, "NOK", table) for column in columns]]
    groups += [list(choice_labels(table, each, "NOK").values()) for each in columns if each.kind == "choice"]
    for labels in groups:
        assert len(set(labels)) == len(labels)
        assert not [each for each in labels if "_" in each or "money" in each]


def test_a_header_has_its_unit():
    assert column_header(TABLES["delivery_points"].by_name["peak_kw"], "NOK") == "Peak load, kW"
    assert column_header(TABLES["damage_functions"].by_name["cost_per_kwh"], "NOK") == "Cost, NOK/kWh"


def test_kinds_are_put_in_words_and_other_names_stay():
    names = ["commercial_industrial", "forest_line", "load_bulk", "norway_2017_public", "L18", "t1", "My_own", ""]
    expected = ["Commercial and industrial", "Forest line", "Bulk supply load", "Norway 2017: public", *names[4:]]
    assert list(map(kind_name, names)) == expected
    for table in ("sectors", "profiles"):
        assert not [name for name in kind_names(library.table(table).ids).values() if "_" in name]


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.sets(st.sampled_from(["a_b", "A b", "load_a", "A load", "a_load", "all", "All"]) | st.text("aAb_ ")))
def test_different_ids_never_read_alike(ids):
    assert len(set(kind_names(ids).values())) == len(ids)


def test_a_problem_names_the_editors_headers_and_the_files_names():
    problem = Problem("delivery_points", '"peak_kw" is not a number. Or give average_kw.', 3, "peak_kw")
    assert problem_in_editor(problem, "") == (
        "Delivery points, row 3, “Peak load, kW” (peak_kw): "
        '"peak_kw" is not a number. Or give “Average load, kW” (average_kw).'
    )


def test_a_table_keeps_users_text_as_text():
    frame = pd.DataFrame({"Sector": ["forest_farm", "<b>"], "<i>, kW": [1234.5, None], "Year": [2030, 2031]})
    shown = html_table(frame, '"')
    assert 'title="forest_farm">Forest farm<' in shown
    assert all(f">{text}<" in shown for text in ("1,230", "2030", "–", "&lt;b&gt;", "&lt;i&gt;"))
    assert matching(frame, "forest f").index.tolist() == matching(frame, "forest_f").index.tolist() == [0]


def test_only_a_wide_table_leaves_columns_to_its_download():
    headers = ["Method", "Standard error: Cost", "Annuity, NOK/year", *"abcdefgh"]
    assert left_out(pd.DataFrame(columns=headers)) == ["Standard error: Cost"]
    assert not left_out(pd.DataFrame(columns=headers[:-1]))
