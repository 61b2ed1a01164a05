import pandapower as pp
from pandapower import networks

from tests.pages.driver import Dashboard


def test_a_library_sector_is_added_only_with_its_price_factor():
    board = Dashboard(page="profiles").view("profiles tab", "Damage functions")
    board.press("Add a sector from the library").go("case").choose("Library sector", "alexandria_industrial")
    assert "Give a price factor" in board.press("Add to the case").text
    assert "alexandria_industrial" not in board.study.case["sectors"].ids
    board.set("number_input", "Price factor", 2.5).press("Add to the case")
    added = board.study.case["sectors"].records()[-1]
    assert (added["id"], added["currency"], added["price_factor"]) == ("alexandria_industrial", "EGP", 2.5)


def opening():
    return Dashboard(page="case").view("case tab", "Open a case")


def test_a_network_is_imported_with_the_assumptions_shown():
    board = opening().upload("net.json", pp.to_json(networks.create_cigre_network_mv()).encode())
    assert "Left out" in board.text and "cable repair 12 h" in board.text
    board.view("open Change the assumptions", True)
    board.widget("number_input", "Cable repair, h").set_value(7.0)  # typed, and sent together with the click
    board.press("Accept and open")
    types = board.study.case["component_types"]
    assert types["repair_h"][types["id"] == "cable"].tolist() == [7]
    assert "cable repair 7 h" in board.study.case.setting("description")


def test_a_fix_is_accepted_in_the_review():
    net = networks.create_cigre_network_mv()
    net.switch["closed"] = True
    board = opening().upload("net.json", pp.to_json(net).encode())
    assert "3 closed loops" in board.text
    board.set("checkbox", "Open each where it is farthest from a source", True).press("Accept and open")
    assert board.study.case["switches"]["open"].sum() == 3 and not board.study.case.network.has_loops


def test_a_format_that_is_not_read_is_told_its_way_in():
    assert "psse2mpc" in opening().upload("grid.raw", b"0, 100.0, 33").text
