import pandas as pd
import pytest

from engine import load_case, save_case
from engine.case.problems import CaseError
from engine.files.read import read_case
from engine.files.spreadsheets import workbook_bytes
from engine.files.write import case_sheets
from tests.support.builders import alternative, branch, build, change, point

# Eastward along 60° north, where 0.018° is 1 km.
LINE = [{"id": f"N{i}", "longitude": 10 + 0.018 * i, "latitude": 60} for i in range(11)]


def chain(nodes, **more):
    return build(
        delivery_points=[point(node="N10")],
        component_types=[{"id": "line", "rate_per_km_year": 1, "repair_h": 2}],
        branches=[branch(f"L{i}", f"N{i}", f"N{i + 1}") for i in range(10)],
        sources=[{"node": "N0"}],
        nodes=nodes,
        **more,
    )


def warned(case):
    return [str(each) for each in case.warnings if each.table == "nodes"]


@pytest.mark.parametrize(
    ("nodes", "words"),
    [
        ([{"id": "N0", "x": 1}], "row 2, y: This is blank, but x is given"),
        ([*LINE[:2], {"id": "N2", "x": 1, "y": 2}], "row 4, x: This node has only x and y"),
        ([row | {"latitude": 6_650_000} for row in LINE], "call the columns x and y"),
        ([row | {"latitude": 140} for row in LINE], "Swap longitude and latitude"),
    ],
)
def test_coordinates_that_cannot_be_drawn_are_refused(nodes, words):
    with pytest.raises(CaseError, match=words) as error:
        chain(nodes)
    assert len(error.value.problems) == 1


@pytest.mark.parametrize(
    ("nodes", "words"),
    [
        (
            [*LINE, LINE[0] | {"id": "n3"}],
            'row 13, id: No branch ends at 1 of these nodes, so the map leaves them out: "n3"',
        ),
        ([row | {"longitude": 60, "latitude": row["longitude"]} for row in LINE], "Swap the two columns"),
        ([row | {"longitude": i, "latitude": 1} for i, row in enumerate(LINE)], "typically 111 times as far apart"),
        ([*LINE[:10], LINE[10] | {"latitude": 61}], '"N9" and "N10" are 111 km apart'),
    ],
)
def test_doubtful_coordinates_get_a_warning(nodes, words):
    [warning] = warned(chain(nodes))
    assert words in warning


def test_sound_coordinates_get_none():
    changes = [change("add", "branches", "new", *cell) for cell in (("from_node", "N3"), ("to_node", "M"))]
    nodes = [*(row | {"x": 1, "y": 2} for row in LINE[:3]), *LINE[3:], LINE[0] | {"id": "M"}]
    assert not warned(chain(nodes, alternatives=[alternative()], changes=changes))


@pytest.mark.parametrize("name", ["case.xlsx", "case.zip", "folder"])
def test_coordinates_survive_saving(name, tmp_path):
    case = chain([row | {"x": -1 / 3, "y": 6_650_000.123456} for row in LINE])
    save_case(case, tmp_path / name)
    assert load_case(tmp_path / name) == case


def with_sheet(name, columns):
    return read_case([("case.xlsx", workbook_bytes(case_sheets(chain([])) | {name: pd.DataFrame(columns)}))])


@pytest.mark.parametrize("name", ["Nodes", "Node", "Coordinates"])
def test_a_sheet_of_nodes_without_coordinates_is_left_out(name):
    case = with_sheet(name, {"Name": ["N0", "N0"], "Voltage": [22, 22]})
    assert not len(case["nodes"])
    assert any(f'"{name}" is not a table of a case' in str(each) for each in case.warnings)


@pytest.mark.parametrize(
    ("headers", "column", "value"),
    [
        (("Node", "Lng", "Lat"), "latitude", 60.25),
        (("Name", "Longitude (degrees)", "Latitude (°)"), "latitude", 60.25),
        (("Bus", "Easting", "Northing"), "y", 60.25),
        (("Bus", "X (m)", "Y (m)"), "y", 0.06025),
    ],
)
def test_a_planners_names_are_read(headers, column, value):
    case = with_sheet("Nodes", dict(zip(headers, (["N0"], [10.5], [60.25]), strict=True)))
    assert case["nodes"][column].tolist() == [pytest.approx(value)]
