"""Tables as planners keep them give the right values, or a question; never a guess."""

from pathlib import Path

import pytest

import engine
from engine.files.read import read_case
from tests.files.forms import FORMS, as_csv, as_xlsx, content, refused, swapped

SAVED = Path(__file__).parents[1] / "saved"
NETWORK = {
    "study": [["key", "value"], ["discount_rate", 0.04], ["currency", "EUR"]],
    "delivery_points": [["id", "sector", "average_kw", "peak_kw"], ["A", "mill", 1200, 2000], ["B", "mill", 400, 800]],
    "damage_functions": [["sector", "duration_h", "cost_per_kw"], ["mill", 1, 20], ["mill", 4, 50]],
    "component_types": [["id", "rate_per_km_year", "repair_h"], ["line", 0.05, 4.5]],
    "branches": [
        ["id", "from_node", "to_node", "type", "length_km"],
        ["L1", "S", "A", "line", 2.5],
        ["L2", "A", "B", "line", 1.25],
    ],
    "sources": [["node"], ["S"]],
    "switches": [
        ["id", "branch", "node", "kind", "switching_h", "clearing_failure"],
        ["CB", "L1", "S", "breaker", 0.5, 0.005],
    ],
}
EXPECTED = content(as_csv(NETWORK))
POINTS = NETWORK["delivery_points"]


def changed(swaps):
    return swapped(swaps, NETWORK)


def points(*header, last=()):
    return NETWORK | {"delivery_points": [*header, ["A", "mill", 1.2, 2], ["B", "mill", 0.4, 0.8], *last]}


def study(*rows):
    return NETWORK | {"study": [*rows, ["currency", "EUR"]]}


SAME = {
    **{
        header: changed({"clearing_failure": header, 0.005: cell})
        for header, cell in [
            ("Clearing failure (%)", 0.5),
            ("clearing_failure_pct", 0.5),
            ("Clearing failure, per cent", 0.5),
            ("% clearing failure", 0.5),
            ("Clearing failure [%]", "0.5 %"),
            ("Clearing failure (‰)", 5),
            ("Clearing failure (p.u.)", 0.005),
        ]
    },
    **{
        header: changed({"rate_per_km_year": header, 0.05: 5})
        for header in [
            "Faults per 100 km per year",
            "Failure rate (1/100km/yr)",
            "Failure rate (f/100 km·a)",
            "rate_per_100km_year",
            "Feilfrekvens (feil pr. 100 km og år)",
            "Failures/yr/100km",
        ]
    },
    **{
        cell: changed({4.5: cell}) for cell in ["270 min", "4,5 timer", "4 h 30 min", "0.1875 days", "4:30 h", "16200s"]
    },
    "cells": changed({1200: "1.2 MW", 2.5: "2500 m", 20: "€20", 50: "50000 EUR/MW", 0.05: "5 /100 km"}),
    "cell against header": changed({"repair_h": "Repair (min)", 4.5: "4.5 h"}),
    "cells settle a name": changed({"rate_per_km_year": "Failure rate", 0.05: "0.05 per km"}),
    "currency in a header": changed({"cost_per_kw": "cost_per_kw (kEUR)", 20: 0.02, 50: 0.05}),
    "key": study(["key", "value"], ["Discount rate (%)", 4]),
    "key and cell": study(["Parameter", "Verdi"], ["Kalkulasjonsrente (%)", "4 %"]),
    "unit column": study(["key", "value", "Unit"], ["discount_rate", 4, "%"]),
    "units row": points(["id", "sector", "Average", "Peak"], ["", "-", "MW", "[MW]"]),
    "dashes for units": points(["id", "sector", "average_mw", "peak_mw"], ["", "", "-", "-"]),
    "units above": points(["", "", "MW", "MW"], ["id", "sector", "Average", "Peak"]),
    "two rows": points(["id", "sector", "Load (MW)", ""], ["", "", "Average", "Peak"]),
    "two rows, names below": points(["", "", "Load (MW)", ""], ["id", "sector", "Average", "Peak"]),
    "three rows": points(["id", "sector", "Load", ""], ["", "", "Average", "Peak"], ["", "", "MW", "MW"]),
    "norsk": points(["Navn", "Kundegruppe", "Middellast (MW)", "Makslast MW"]),
    "sheets": {{"branches": "Linjer", "delivery_points": "Load points"}.get(k, k): v for k, v in NETWORK.items()},
    "total": NETWORK | {"delivery_points": [*POINTS, ["Sum:", "", 1600, 2800]]},
    "total with a dash": NETWORK | {"delivery_points": [*POINTS, ["Total load", "-", 1600, 2800]]},
    "total with no name": NETWORK | {"branches": [*NETWORK["branches"], ["", "", "", "", 3.75]]},
    "letter case": NETWORK
    | {
        "switches": [NETWORK["switches"][0], ["CB", "l1", "s", "breaker", 0.5, 0.005]],
        "delivery_points": [POINTS[0], ["A", "MILL", 1200, 2000], POINTS[2]],
    },
}
REFUSED = {
    "can mean peak or average": points(["id", "sector", "Load (MW)", "Remark"]),
    "does not say its unit": changed({"repair_h": "Repair time"}),
    "rate_per_km_year or rate_per_year": changed({"rate_per_km_year": "Failure rate"}),
    "apparent power": changed({"peak_kw": "Peak (MVA)"}),
    "power factor": changed({1200: "1200 kVA"}),
    "given in two ways": points(POINTS[0], ["", "", "MW", "MW"]),
    "not understood": changed({"length_km": "length_km (furlongs)"}),
    "does not fit length_km": changed({"length_km": "length_km (%)"}),
    "does not fit here": changed({0.05: "0.05 per year"}),
    "another currency": changed({20: "20 NOK"}),
    'than "EUR"': changed({"cost_per_kw": "Cost (USD/kW)"}),
    "at most 100 %": changed({"clearing_failure": "Clearing failure (%)", 0.005: 500}),
    "Write 1.2000 MW or 1200 MW": changed({1200: "1,200 MW"}),
    "hours or minutes": changed({"repair_h": "repair_min", 4.5: "4:30"}),
    "not known, but looks like": changed({"duration_h": "Duraton"}),
    "looks like customers": points(["id", "sector", "average_mw", "Customers x 1000"]),
    "keep the unit": study(["key", "value"], ["Discont rate (%)", 0.5]),
    "may be a row of totals": NETWORK
    | {
        "units": [
            ["id", "capacity_kw", "unavailability", "repair_h"],
            *([name, kw, 0.1, 5] for name, kw in [("G1", 1), ("G2", 2), ("Total", 3)]),
        ]
    },
}


@pytest.mark.parametrize("form", ["csv", "xlsx"])
@pytest.mark.parametrize("name", SAME)
def test_a_planners_way_gives_the_same_case(name, form):
    assert content(FORMS[form](SAME[name])) == EXPECTED


@pytest.mark.parametrize("form", ["csv", "xlsx"])
@pytest.mark.parametrize("message", REFUSED)
def test_what_is_open_or_wrong_is_refused(message, form):
    error = refused(FORMS[form](REFUSED[message]))
    assert message in str(error)
    assert "Did you mean" not in str(error)


@pytest.mark.parametrize(
    ("name", "cost"),
    [("percent_header", 12_323.6)]
    + [
        (name, 16_280)
        for name in ("unit_in_cell", "totals_row", "rate_per_100_km", "repair_time_header", "two_row_header")
    ],
)
def test_saved_workbooks(name, cost):
    assert engine.run(engine.load_case(SAVED / "planners" / f"{name}.xlsx")).eic == pytest.approx(cost)


@pytest.mark.parametrize(("header", "km"), [("Faults per mile", 1.609344), ("Failure rate (per 100 miles)", 160.9344)])
def test_rates_per_mile(header, km):
    rates = read_case(as_csv(changed({"rate_per_km_year": header})))["component_types"]["rate_per_km_year"]
    assert rates == pytest.approx([0.05 / km])


@pytest.mark.parametrize(
    ("code", "number"), [("0.0%", 0.005), (10, 0.005), ('0.0" %"', 0.5), (r"0.0\%", 0.5), ("0.0", 0.5)]
)
def test_a_number_formatted_as_per_cent_is_not_divided_again(code, number):
    def edit(book, sheet):
        style = book.add_format({"num_format": code})
        sheet("switches").write("F2", number, style)
        sheet("study").write("B2", number * 8, style)

    tables = changed({"clearing_failure": "Clearing failure (%)", "discount_rate": "Discount rate (%)"})
    assert content(as_xlsx(tables, edit)) == EXPECTED


def test_a_heading_tells_temporary_faults_from_permanent_ones():
    rows = [["", "Permanent", "", "Temporary"], ["id", "Failure rate /100 km", "repair_h", "Failure rate /100 km"]]
    record = content(as_csv(NETWORK | {"component_types": [*rows, ["line", 5, 4.5, 20]]}))["component_types"][0]
    assert (record["rate_per_km_year"], record["temporary_per_km_year"]) == (0.05, 0.2)


def test_a_planners_name_gives_way_to_ours():
    tables = NETWORK | {"delivery_points": [[*row, name] for row, name in zip(POINTS, ["Name", "x", "y"], strict=True)]}
    assert content(as_csv(tables)) == EXPECTED


def test_units_in_changes_scenarios_and_profiles():
    found = content(
        as_csv(
            NETWORK
            | {
                "alternatives": [["id", "Investment (MEUR)", "Lifetime"], ["a", 1.5, 40]],
                "changes": [
                    ["alternative", "action", "table", "id", "column", "value"],
                    ["A", "set", "switches", "cb", "Clearing failure (%)", 0.1],
                    ["a", "set", "component_types", "line", "Repair time", "90 min"],
                ],
                "scenarios": [["scenario", "parameter", "value"], ["s", "Load growth (%)", 0.25]],
                "profiles": [["profile", "weekday", "Value (%)"], *(["p", day, 50] for day in range(1, 8))],
            }
        )
    )
    assert found["alternatives"][0]["investment"] == 1_500_000
    assert [(row["id"], row["value"]) for row in found["changes"]] == [("CB", "0.001"), ("line", "1.5")]
    assert (found["scenarios"][0]["value"], found["profiles"][0]["1"]) == ("0.0025", 0.5)


def test_a_real_row_named_total_stays():
    case = read_case(as_csv(changed({"B": "Total"})))
    assert list(case["delivery_points"].ids) == ["A", "Total"] and not case.warnings
    tables = changed({"B": "Total"}) | {"delivery_points": [*POINTS[:2], ["Total", "", 1200, 2000]]}
    assert "row 3, sector: This cell is blank" in str(refused(as_csv(tables)))


@pytest.mark.parametrize(("name", "said"), [("total", "row of totals"), ("letter case", "only in letter case")])
def test_what_was_assumed_is_said(name, said):
    assert said in " ".join(map(str, read_case(as_csv(SAME[name])).warnings))


def test_letter_case_is_not_guessed_between_two_names():
    types = [*NETWORK["component_types"], ["LINE", 1, 1]]
    assert "is not in component_types" in str(refused(as_csv(changed({"line": "Line"}) | {"component_types": types})))
