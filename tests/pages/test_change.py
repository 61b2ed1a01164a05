from tests.pages.driver import Dashboard


def test_a_slow_flip_waits_for_a_click_and_lasts_while_only_its_slider_moves():
    def offered():
        return {each.key for each in board.app.button if (each.key or "").startswith("flip-")}

    board = Dashboard("ring")
    assert offered() == {"flip-failure_rate", "flip-duration", "flip-load"}
    board.press(key="flip-failure_rate").slide("Failure rate", 115)
    assert offered() == {"flip-duration", "flip-load"}
    assert "flip-failure_rate" in (board.slide("Duration", 115) and offered())


def test_the_plan_says_what_a_move_dropped():
    board = Dashboard(page="plan")
    assert "Base case”" not in board.text
    assert "Same plan as in “Base case”. Its net present value rises" in board.slide("Failure rate", 105).text
    assert "The plan changes from “Base case”: 1 project dropped." in board.slide("Failure rate", 5).text


def test_a_case_with_nothing_to_choose_is_presented_without_flips():
    board = Dashboard("industrial_customer", "present").slide("Failure rate", 150)
    assert "Decision flips" not in board.text and len(board.app.get("plotly_chart")) == 2
    assert "50" in board.app.metric[0].delta
    assert not board.press("Reset sliders").app.metric[0].delta
