import numpy as np
import pytest

from engine import CaseError, load_case, run
from engine.workspace.drafts import checked, edited_table, shown_table, with_draft
from engine.workspace.study import Study


def edit(study, name, edited=None, added=(), deleted=()):
    table = shown_table(study, name)
    edits = {"edited_rows": edited or {}, "added_rows": added, "deleted_rows": deleted}
    return with_draft(study, edited_table(table, np.arange(len(table)), edits))


def test_a_valid_edit_counts_at_once():
    study = edit(Study(load_case("industrial_customer")), "events", {0: {"rate_per_year": 2}}, added=[{}])
    assert not study.drafts
    assert run(study.case).eic == pytest.approx(2 * 5910.23, rel=1e-4)


def test_an_edit_of_two_tables_waits_for_the_second():
    first = Study(load_case("four_load_feeder"))
    study = edit(first, "delivery_points", added=[{"id": " E ", "node": "new", "sector": "x", "peak_kw": 5}])
    assert study.case == first.case
    with pytest.raises(CaseError, match=r'delivery_points, row 6, node: "new" is not a node'):
        checked(study.case, study.drafts)
    study = edit(study, "branches", added=[{"id": "e", "from_node": "A", "to_node": "new"}])
    study = edit(study, "delivery_points", {4: {"sector": first.case["sectors"].ids[0]}})
    assert (study.drafts, study.case["delivery_points"].ids[-1]) == ((), "E")


def test_a_setting_is_read_like_a_files():
    study = Study(load_case("trondheim"))
    row = study.case["study"]["key"].tolist().index("discount_rate")
    assert edit(study, "study", {row: {"value": "5 %"}}).case.setting("discount_rate") == 0.05
    wrong = edit(study, "study", {row: {"value": "five"}})
    with pytest.raises(CaseError, match=f'study, row {row + 2}, value: "five"'):
        checked(wrong.case, wrong.drafts)


def test_edits_of_a_filtered_grid_reach_the_right_rows():
    table = load_case("trondheim")["delivery_points"]
    edits = {"edited_rows": {0: {"backfeed": "no"}}, "added_rows": [], "deleted_rows": [1]}
    found = edited_table(table, np.array([4, 6]), edits)
    assert (found["id"][4], found["backfeed"][4], "N7" in found.ids, len(found)) == ("N5", False, False, len(table) - 1)
