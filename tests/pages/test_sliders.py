from engine import Scenario, load_case, run
from engine.files.write import case_bytes
from engine.views.common.formats import digits
from tests.pages.driver import Dashboard


def test_it_opens_on_trondheim_with_the_answer():
    assert "Interruptions cost 89,100 NOK a year. Build “Circuit breaker at N2”" in Dashboard().text


def test_a_slider_survives_a_change_of_page_and_one_click_resets_it():
    board = Dashboard().slide("Customers' cost", 50.0)
    assert "cost 44,600 NOK" in board.text  # half of 89,129
    board.go("methods").go("overview")
    assert board.widget("slider", "Customers' cost").value == 50
    assert "cost 89,100 NOK" in board.press("Reset").text


def test_a_targeted_slider_multiplies_with_the_overall_one():
    board = Dashboard("industrial_customer").view("open By sector, type or alternative", True)
    board.slide("Customers' cost", 200.0).slide("Customers' cost of Industrial", 150.0)
    assert "cost 17,700 NOK" in board.text  # 3 × 5,910


def test_profile_controls_reach_the_result():
    board = Dashboard("industrial_customer", "profiles").choose("Profile", ("failures_all", "failure"))
    board.slide("Strength", 200.0).slide("Shift", 6.0).choose("Swap for", "failures_overhead")
    scenario = Scenario().set("profile_strength", 2, "failures_all").set("profile_shift", 6, "failures_all")
    scenario = scenario.set("profile_swap", "failures_overhead", "failures_all")
    assert board.study.sliders == scenario
    assert f"gives {digits(run(load_case('industrial_customer'), scenario=scenario).eic)} NOK" in board.text


def test_a_plausible_range_takes_the_possible_one_along():
    board = Dashboard(page="methods").view("methods tab", "Fuzzy range")
    board.slide("Failure rate: plausible", (30.0, 200.0))
    assert board.study.sliders.corners(board.study.case, "failure_rate") == (0.3, 0.3, 2, 2)
    assert board.press("Failure rate").study.sliders.corners(board.study.case, "failure_rate") == (1, 1, 1, 1)


def test_a_scenario_is_saved_renamed_copied_and_deleted():
    board = Dashboard("four_load_feeder", "scenarios").slide("Load", 150.0)
    board.widget("text_input", "Name of the new scenario").set_value("<b>More</b>")
    board.press("Save as a new scenario").view("scenarios tab", "Rename, copy or delete")
    assert (board.study.scenario_name, board.study.moved) == ("<b>More</b>", False)
    assert "<b>More</b>" in board.text
    board.widget("text_input", "New name").set_value("Growth")
    board.press(key="do rename <b>More</b>").press(key="copy Growth")
    assert (board.study.scenario_name, board.study.case.scenarios) == ("Growth", ["Growth", "Growth (copy)"])
    board.press(key="delete Growth")
    assert board.study.scenarios == {"Base case": Scenario(), "Growth (copy)": Scenario().set("load", 1.5)}


def test_a_taken_name_is_refused_and_the_sliders_stay():
    board = Dashboard().slide("Load", 150.0)
    board.widget("text_input", "Name of the new scenario").set_value("Half the cost")
    assert "There is already a scenario" in board.press("Save as a new scenario").text
    assert board.study.sliders == Scenario().set("load", 1.5)


def test_each_case_keeps_its_own_sliders():
    board = Dashboard().slide("Load", 150.0).choose("Case", "stavanger")
    assert board.widget("slider", "Load").value == 100
    assert board.choose("Case", "trondheim").widget("slider", "Load").value == 150


def test_an_upload_opens_and_a_bad_one_changes_nothing():
    board = Dashboard(page="case").view("case tab", "Open a case")
    board.upload("delivery_points.csv", b"id,sector,peak_kw\nA,industrial,-5\n")
    assert "delivery_points, row 2, peak_kw: -5 is negative" in board.text
    assert board.study.case == load_case("trondheim")
    board = Dashboard(page="case").view("case tab", "Open a case")
    assert board.upload("own.xlsx", case_bytes(load_case("stavanger"), "xlsx")).study.case == load_case("stavanger")


def test_a_distribution_belongs_to_the_scenario_and_moves_the_risk():
    board = (
        Dashboard("industrial_customer", "risk").choose("Duration shape", "lognormal").slide("Duration spread", 200.0)
    )
    scenario = Scenario().set("distribution", "lognormal", "duration").set("spread", 2, "duration")
    assert board.study.sliders == scenario
    year = run(load_case("industrial_customer"), "monte-carlo", scenario=scenario).details["annual_cost"]
    assert f"One year in 20 costs more than {digits(year['var95'])} NOK" in board.text
    assert not board.slide("Duration spread", 100.0).choose("Duration shape", "exponential").study.moved


def test_one_slider_moves_all_the_profiles_of_a_role():
    board = Dashboard(page="profiles").slide("Cost shift", 6.0)
    scenario = Scenario().set("profile_shift", 6, "cost_commercial").set("profile_shift", 6, "cost_industrial")
    assert board.study.sliders == scenario
    assert [each.proto.delta.startswith("no change") for each in board.app.metric] == [True, False, False]


def test_a_spread_makes_an_exponential_duration_gamma_and_moves_only_the_simulation():
    board = Dashboard("industrial_customer", "risk", years=2000).slide("Duration spread", 50.0)
    assert board.study.sliders == Scenario().set("distribution", "gamma", "duration").set("spread", 0.5, "duration")
    assert [each.proto.delta.startswith("no change") for each in board.app.metric[:4]] == [True, True, True, False]


def test_the_current_sliders_stand_beside_a_scenario():
    board = Dashboard("industrial_customer", "scenarios").slide("Customers' cost", 200.0)
    board.view("scenarios tab", "Side by side")
    assert "All of the difference is “Customers' cost”: +5,910 NOK" in board.text
