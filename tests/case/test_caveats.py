from pathlib import Path

import pytest

from engine import load_case, save_case
from engine.appraisal.cost_benefit import compare
from engine.case.alternatives import edits
from engine.case.validate import validated
from engine.methods.names import METHODS
from engine.methods.solver import Solver
from tests.support.pointing import feeder

FEEDER = Path(__file__).parents[1] / "files" / "importers" / "feeder.geojson"


def says(warnings, words):
    return sum(words in str(each) for each in warnings)


@pytest.mark.parametrize("method", METHODS)
def test_an_imports_assumed_rates_are_said_with_every_result_after_an_edit_and_a_save(method, tmp_path):
    save_case(edits.add_alternative(load_case(FEEDER), "Nothing", 1, 1), tmp_path / "saved.xlsx")
    solver = Solver(load_case(tmp_path / "saved.xlsx"))
    assert says(solver.run(method).warnings, "0.06 per km and year") == 1
    assert says(compare(solver, method).warnings, "0.06 per km and year") == 1


def test_a_cleared_caveat_is_no_longer_said():
    case = validated(load_case(FEEDER).with_setting("caveat", ""))
    assert not case.warnings and not Solver(case).run("traditional").warnings


def test_a_placeholder_price_is_said_until_the_investment_is_changed():
    case = edits.with_last_priced_by(edits.add_alternative(feeder(), "Mine", 100, 10), placeholder=True)
    assert says(compare(Solver(edits.copy_alternative(case, "mine"))).warnings, '"Mine (copy)"') == 1
    renamed = edits.edit_alternative(case, "mine", "Ours", 100, 20)
    assert says(compare(Solver(renamed)).warnings, "placeholder") == 1
    assert says(compare(Solver(edits.edit_alternative(case, "mine", "Mine", 101, 10))).warnings, "placeholder") == 0
