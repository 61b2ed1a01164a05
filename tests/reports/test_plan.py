import io

import openpyxl
import pytest
from pptx import Presentation

from engine import Scenario
from engine.reports.formats import report_bytes
from tests.reports.test_reports import report
from tests.support.plan_cases import FIXED, NODES, three_cures, two_old_lines


def titles(found):
    return [slide.shapes.title.text for slide in Presentation(io.BytesIO(report_bytes(found, "pptx"))).slides]


@pytest.mark.parametrize("nodes", [NODES, []])
def test_the_plan_is_in_all_three_papers(nodes):
    found = report(two_old_lines(nodes=nodes))
    # 40 (81 + 83 + … + 99) − 10 × 1,265 = 23,350 for the old line, and 700 for the young.
    assert {"Build 2 projects from 2030 to 2036, for 20,000 EUR", "The plan builds 2 projects in 2 years."} <= {
        each.partition(":")[0] for each in titles(found)
    }
    assert "Replace Young" in report_bytes(found, "html").decode()
    book = openpyxl.load_workbook(io.BytesIO(report_bytes(found, "xlsx")))
    programme = [("Replace Old", 2030, "Replacement", 10_000), ("Replace Young", 2036, "Replacement", 10_000)]
    assert list(book["» Programme"].values)[1:] == programme
    assets = list(book["» Replacement years"].values)[1:]
    assert [row[:3] for row in assets] == [("Old", 2030, 2030), ("Young", 2036, 2036)]
    assert [row[-1] for row in assets] == pytest.approx([23_350, 700])


def test_a_refused_plan_is_said_and_its_budget_named_in_words():
    found = report(three_cures(plan_rules=FIXED), Scenario().set("budget", 5000))
    assert any(each.startswith("No plan can be made") and "fixed to year 1" in each for each in found.warnings)
    assert found.sliders.to_numpy().tolist() == [["Plan's budget", "5,000 EUR a year"]]
    assert "Warnings" in titles(found) and "No plan can be made." in report_bytes(found, "html").decode()


def test_a_case_that_asks_for_no_plan_gets_none():
    assert "Plan" not in [each.title for each in report(three_cures({"budget": None})).sections]


def test_a_plan_that_builds_nothing_has_its_slide():
    assert any(each.startswith("Build nothing: no project") for each in titles(report(three_cures({"budget": 0}))))
