import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import CaseError
from engine.records.lives.fit import fit_lives
from engine.views.records.life_sentences import fit_notes
from tests.records.reading import asked, register

YEARS = {"records_from": "2000", "records_until": "2019"}


def seen(text, **answers):
    lives = register(text, **answers).lives
    return np.column_stack([lives.entry, lives.exit, lives.failed])


@pytest.mark.parametrize(
    "text",
    [
        "installed_year,failed_year,removed_year\n1940,2010,\n2005,,\n1980,,2015\n",
        "Commissioned,Year of failure,Decommissioned\n1940,2010,2010\n2005,n/a,9999\n1980,0,2015\n",
        "Install year,End year,Failed\n1940,2010,yes\n2005,,no\n1980,2015,no\n",
        "Built,Failed or removed,Censored\n1940.0,2010.0,0\n2005.0,,1\n1980.0,2015.0,1\n",
        "Year laid,Retired,Status,Reason\n1940,2010,Removed,Failure\n2005,,In service,\n1980,2015,Removed,Upgrade\n",
        "Byggeår;Utskiftet;Årsak\n1940;2010;Havari\n2005;;\n1980;2015;Ombygging\nSum;;\n",
        "Built,In service,Failed,Removed,Planned removal\n1939,1940,2010,,\n2001,2005,,,2050\n1978,1980,,2015,\n",
    ],
)
def test_layouts(text):
    assert seen(text, **YEARS).tolist() == [[59.5, 70, 1], [0, 14.5, 0], [19.5, 35, 0]]


def test_dates():
    text = "Installation date,Failure date\n01/04/1935,01/10/2010\n01/01/2010,\n"
    assert asked(register, text, **YEARS) == "dates"
    assert seen(text, dates="day", **YEARS) == pytest.approx(np.array([[64.75, 75.5, 1], [0, 10, 0]]), abs=0.005)


def test_the_years_of_the_records_are_asked():
    text = "Installed,Failed\n1970,2010\n1980,\n"
    assert asked(register, text) == "records_from"
    assert asked(register, text, records_from="2000") == "records_until"
    assert asked(register, text, records_from="2000", records_until="2300") == "records_until"
    assert asked(register, text, records_from="2000", records_until="1999") == "records_until"
    assert asked(register, text, records_from="soon", records_until="2019") == "records_from"
    assert seen(text, records_from="installation", records_until="2019").tolist() == [[0, 40, 1], [0, 39.5, 0]]
    assert seen("Installed,Failed,Records from,Records until\n1970,,1990,2009\n").tolist() == [[19.5, 39.5, 0]]
    assert asked(register, "age,failed\n10,1\n") == "records_from"


def test_which_removals_are_failures_is_asked():
    assert asked(register, "Installed,Removed\n1970,2010\n", **YEARS) == "failed"
    assert seen("Installed,Removed\n1970,2010\n1970,\n", failed=("*",), **YEARS)[:, 2].tolist() == [1, 0]
    text = "Installed,Removed,Cause\n1970,2010,Rot\n1970,2011,Failure\n1970,2012,Car\n"
    assert asked(register, text, **YEARS) == asked(register, text, failed=("Rust",), **YEARS) == "failed"
    assert seen(text, failed=("rot", "Failure"), **YEARS)[:, 2].tolist() == [1, 1, 0]
    assert asked(register, "age,status,entry_age\n10,1,0\n12,0,0\n") == "failed"


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("2150,,", "Installed: .* in the future"),
        ("1990,2150,", "Failed: .* in the future"),
        ("1990,1985,", "before it was installed"),
        (",2010,", "age is unknown"),
        ("87,,", "not a year"),
        ("1990,unknown,", "not a year"),
        ("1990,,Failed", "nothing says when"),
        ("1990,2010,In service", "disagree"),
    ],
)
def test_a_bad_row_is_named(row, words):
    text = f"Installed,Failed,Status\n1970,2010,Failed\n{row}\n1980,,In service\n"
    with pytest.raises(CaseError, match=f"row 3, .*{words}"):
        register(text, **YEARS)
    assert register(text, skip_bad=True, **YEARS).lives.assets == 2


@pytest.mark.parametrize("row", ["10,1,10", "5,0,10", "1987,1,0", "-3,1,0", "10,,0", ",1,0"])
def test_a_bad_age_is_named(row):
    with pytest.raises(CaseError, match="row 3"):
        register(f"age,failed,entry_age\n20,0,5\n{row}\n30,1,\n")


def test_rows_at_the_edges_of_the_records():
    text = "Installed,Failed\n1960,1990\n2021,\n1980,2022\n2010,2010\n1980,2000\n2019,\n"
    expected = [[19.5, 39.5, 0], [0, 1 / 3, 1], [19.5, 20, 1], [0, 0.5, 0]]
    assert seen(text, **YEARS) == pytest.approx(np.array(expected))
    assert [note.split("row ")[1][0] for note in register(text, **YEARS).reading.notes] == list("2345")


def test_counts_types_and_units():
    found = register("Type,Age (months),Failed,Entry age (months),Quantity\nPole,120,1,24,3\npole,60,0,0,7\n")
    assert (found.kinds, found.lives.assets, found.lives.failures, found.lives.exposure) == (["Pole"], 10, 3, 59)


def test_whole_years_give_back_the_law_and_a_wrong_start_is_noticed():
    random = np.random.default_rng(1)
    born = random.uniform(1950, 2020, 40_000)
    failed = np.floor(born + 50 * random.weibull(3, len(born)))
    rows = {"Installed": born.astype(int)[failed >= 2000], "Failed": np.where(failed < 2020, failed, 0)[failed >= 2000]}
    for began, is_right in (("2000", True), ("installation", False)):
        found = register(rows, records_from=began, records_until="2019")
        fit = fit_lives(found.lives)
        assert ((fit.leading.scale, fit.leading.shape) == pytest.approx((50, 3), rel=0.02)) == is_right
        assert ("No failure is recorded before 2000" in " ".join(fit_notes(found, "", fit))) != is_right


def test_a_column_of_years_that_is_not_understood_is_named():
    assert '"Gone"' in register("Installed,Failed,Gone\n1970,2010,\n1970,,2012\n", **YEARS).reading.notes[0]


TIMES = st.sampled_from(
    ["", "1970", "2000", "2010", "2019", "2021", "2010-06", "2010-01-01", "2010-12-31", "2000.5", "?"]
)


@settings(max_examples=100, deadline=None, derandomize=True)
@given(st.lists(st.tuples(TIMES, TIMES), max_size=8), st.sampled_from(["2000", "2010-06-15", "2010-12-31"]), TIMES)
def test_every_life_that_is_read_has_a_length(rows, began, ended):
    text = "Installed,Failed\n1960,2010\n" + "".join(f"{born},{failed}\n" for born, failed in rows)
    try:
        lives = register(text, records_from=began, records_until=ended, skip_bad=True).lives
    except CaseError:
        return
    assert (lives.entry >= 0).all() and (lives.entry < lives.exit).all() and (lives.exit < 70).all()
