import pandapower as pp
from pandapower import networks

from tests.pages.driver import Dashboard


def test_a_library_sector_is_added_only_with_its_price_factor():
    board = Dashboard(page="profiles").view("profiles tab", "Damage functions")
    board.view("open Add a sector from the library", True).choose("Library sector", "alexandria_industrial")
    assert "Give a price factor" in board.press("Add to the case").text
    assert "alexandria_industrial" not in board.study.case["sectors"].ids
    board.set("number_input", "Price factor", 2.5).press("Add to the case")
    added = board.study.case["sectors"].records()[-1]
    assert (added["id"], added["currency"], added["price_factor"]) == ("alexandria_industrial", "EGP", 2.5)


def test_a_network_is_imported_with_the_assumptions_shown():
    board = Dashboard(page="case").view("case tab", "Open a case")
    board.app.get("button_group")[0].set_value("A pandapower network")
    board.run().upload("net.json", pp.to_json(networks.create_cigre_network_mv()).encode(), "pandapower file")
    board.widget("number_input", "Cable repair, h").set_value(7.0)  # typed, and sent together with the click
    board.press("Import the network")
    types = board.study.case["component_types"]
    assert types["repair_h"][types["id"] == "cable"].tolist() == [7]
    assert "cable repair 7 h" in board.study.case.setting("description")
