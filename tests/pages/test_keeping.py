from urllib.parse import parse_qs, urlsplit

import pytest

from engine import run
from tests.pages.driver import Dashboard
from tests.support.disks import full


def address(board):
    return {"w": board.session.receipt.id}


def test_looking_stores_nothing(data_folder):
    assert Dashboard().session.receipt is None
    assert not list(data_folder.iterdir())


def test_two_tabs_do_not_overwrite_each_other():
    one = Dashboard("industrial_customer").slide("Load", 150.0)
    other = Dashboard(address=address(one))
    assert other.widget("slider", "Load").value == 150
    one.slide("Load", 120.0)
    assert "changed in another tab" in other.slide("Load", 80.0).text
    assert [Dashboard(address=address(tab)).widget("slider", "Load").value for tab in (one, other)] == [120, 80]


def test_a_link_opens_a_frozen_copy_of_one_case():
    owner = Dashboard().slide("Load", 50.0).choose("Case", "industrial_customer").slide("Load", 150.0)
    owner.go("case").press("Make a link")
    link = parse_qs(urlsplit(owner.app.code[0].value).query)
    owner.slide("Load", 10.0)
    guest = Dashboard(address=link).slide("Duration", 200.0)
    assert (list(guest.session.studies), guest.widget("slider", "Load").value) == (["industrial_customer"], 150)
    assert address(guest)["w"] not in (link["w"][0], address(owner)["w"])
    assert Dashboard(address=link).widget("slider", "Duration").value == 100


def test_an_unknown_link_says_so():
    assert "leads to no workspace" in Dashboard(address={"w": "nothing"}).text


def test_a_deleted_scenario_comes_back_with_undo():
    board = (
        Dashboard(page="scenarios").view("scenarios tab", "Rename, copy or delete").press(key="delete Half the cost")
    )
    assert "Half the cost" in board.press("Undo").study.case.scenarios
    assert "Half the cost" not in board.press("Redo").study.case.scenarios


def test_an_upload_asks_about_headers_and_decimals():
    board = Dashboard(page="case").view("case tab", "Open a case")
    points = b"id;sector;Effekt\nA;industrial;1,250\n"
    events = b"id;delivery_point;rate_per_year;duration_h\nE;A;1;1\n"
    board.widget("file_uploader", "Files").set_value([("delivery_points.csv", points, ""), ("events.csv", events, "")])
    board.run().widget("selectbox", "In delivery points, “Effekt” is").set_value("peak_kw")
    board.run().widget("selectbox", "Unit of “Effekt”").set_value("MW")
    board.run().press("Open the case").widget("radio", "Which decimal mark do the files use?").set_value("comma")
    case = board.press("Open the case").study.case
    assert case["delivery_points"]["peak_kw"].tolist() == [1250]
    assert run(case, "traditional-reference").eic == pytest.approx(1250 * 0.42728 * 55.3, rel=1e-4)


def test_work_opens_on_a_full_disk_and_saving_resumes(data_folder):
    link = address(Dashboard("industrial_customer").slide("Load", 150.0))
    with full(data_folder):
        board = Dashboard(address=link)
        assert board.widget("slider", "Load").value == 150
        assert "not being saved" in board.text and "not being saved" in board.slide("Load", 120.0).text
    assert "not being saved" not in board.run().text
    assert address(board) == link and Dashboard(address=link).widget("slider", "Load").value == 120


@pytest.mark.parametrize("worked", [False, True])
def test_a_tab_keeps_its_link_while_the_store_cannot_be_read(worked, data_folder):
    link = address(Dashboard("industrial_customer").slide("Load", 150.0))
    path = data_folder / "workspaces.sqlite"
    sound = path.read_bytes()
    path.write_bytes(b"?" * 5000)
    board = Dashboard(address=link)
    board.app.query_params.clear()  # as going to another page does
    assert "was not opened" in board.run().text and link["w"] in str(board.app.query_params)
    if worked:
        board.slide("Load", 120.0)
    path.write_bytes(sound)
    assert "was not opened" not in board.run().text
    assert board.widget("slider", "Load").value == (120 if worked else 150)
    assert link["w"] in board.text if worked else address(board) == link
