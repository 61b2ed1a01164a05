import pytest

from engine.case.names import numbered, positions, raw_buffers, to_arrow
from engine.case.table import Table
from engine.files.sheets.delimited import read_csv
from engine.files.sheets.sheet import ReadOptions
from engine.files.tables.typed import read_table


def test_names_are_numbered_in_order_of_appearance():
    codes, names = numbered(to_arrow(["b", "å", "b", ""]))
    assert (codes.tolist(), names.to_pylist()) == ([0, 1, 0, 2], ["b", "å", ""])


@pytest.mark.parametrize("more", [0, 50])
def test_the_first_match_is_found_whichever_side_is_shorter(more):
    names = to_arrow(["b", "a", "b", *map(str, range(more))])
    assert positions(to_arrow(["a", "z", "b", "a"]), names).tolist() == [1, -1, 0, 1]
    assert positions(to_arrow(["a"]), to_arrow([])).tolist() == [-1]


def test_a_slice_has_the_content_of_its_names_alone():
    assert list(map(bytes, raw_buffers(to_arrow(["xy", "a", "bc", "z"])[1:3]))) == list(
        map(bytes, raw_buffers(to_arrow(["a", "bc"])))
    )


def test_a_table_that_is_read_or_edited_has_the_text_of_its_cells():
    sheet = read_csv("branches.csv", b"id,from_node,to_node\n1.0, S ,A\n2,A,B\n", ReadOptions())
    table = read_table(sheet, "branches", ReadOptions())[0].assigned(1, "to_node", "C")
    texts = [table.text(name).to_pylist() for name in ("id", "from_node", "to_node", "type")]
    assert texts == [["1", "2"], ["S", "A"], ["A", "C"], ["", ""]]
    assert table.digest == Table.from_records("branches", table.records()).digest
