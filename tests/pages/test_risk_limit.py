"""The limit on the Risk page, while a slider takes the results from thousands to millions."""

import json

from tests.pages.driver import Dashboard


def test_the_limit_and_the_old_curve_outlast_a_change_of_unit():
    board = Dashboard("trondheim", "risk", years=200)
    board.set("number_input", "Your limit, NOK", 123_000.0).slide("Customers' cost", 400.0)
    assert "pass 123,000 NOK" in board.text
    (curve,) = (each.proto.spec for each in board.app.get("plotly_chart") if "that pass it" in each.proto.spec)
    assert "Before" in [each.get("name") for each in json.loads(curve)["data"]]
