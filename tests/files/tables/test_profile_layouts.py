"""Profiles under names, from hour 0, and one value to a row."""

import pytest

from tests.files.forms import CLEAN, FORMS, as_csv, content, refused

MONTHS, DAYS, HOURS = ([n / 4 for n in range(1, count + 1)] for count in (12, 7, 24))
VALUES = {"month": MONTHS, "weekday": DAYS, "hour": HOURS}
LABELS = [
    ("month", "Jan Feb Mar Apr May Jun Jul Aug Sept Oct Nov Dec"),
    ("month", "JANUARY February March April May June July August September October November December"),
    ("month", "jan. feb. mar. apr. mai jun. jul. aug. sep. okt. nov. des."),
    ("month", "januar februar mars april mai juni juli august september oktober november desember"),
    ("weekday", "Mon Tues Wed Thu Fri Sat Sun"),
    ("weekday", "Monday Tuesday Wednesday Thursday Friday Saturday Sunday"),
    ("weekday", "man tir ons tor fre lør søn"),
    ("weekday", "mandag tirsdag onsdag torsdag fredag lørdag søndag"),
    ("hour", " ".join(map(str, range(24)))),
    ("hour", " ".join(map(str, range(1, 25)))),
    ("hour", " ".join(f"{n:02d}:00" for n in range(24))),
    ("hour", " ".join(f"{n:02d}-{(n + 1) % 24:02d}" for n in range(24))),
]


def profiles(rows, form="csv"):
    return [row for row in content(FORMS[form](CLEAN | {"profiles": rows}))["profiles"] if row["profile"] == "p"]


def record(axis):
    return {"profile": "p", "axis": axis} | {str(place): value for place, value in enumerate(VALUES[axis], 1)}


@pytest.mark.parametrize(("axis", "labels"), LABELS)
def test_labels_as_headers_and_in_rows(axis, labels):
    labels, values = labels.split(), VALUES[axis]
    pairs = list(zip(labels, values, strict=True))
    for form in ("csv", "xlsx"):
        assert profiles([["profile", "axis", *labels], ["p", axis, *values]], form) == [record(axis)]
    assert profiles([["profile", "axis", "place", "value"], *(["p", axis, *pair] for pair in pairs)]) == [record(axis)]
    assert profiles([["Profile", axis.title(), "Value"], *(["p", *pair] for pair in pairs)]) == [record(axis)]


def test_a_week_that_starts_on_sunday():
    rows = [["profile", "Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"], ["p", DAYS[6], *DAYS[:6]]]
    assert profiles(rows) == [record("weekday")]


@pytest.mark.parametrize("gap", [[], [""]])
def test_months_under_hours_from_zero_start_at_their_first_value(gap):
    rows = [["profile", "axis", *range(24)], ["p", "month", *gap, *MONTHS], ["p", "hour", *HOURS]]
    assert profiles(rows) == [record("month"), record("hour")]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([["profile", "weekday", "value"], *(["p", n, 1] for n in range(7))], "which weekday is 0"),
        ([["profile", *range(1, 24), 0], ["p", *HOURS]], "which hour is 0"),
        ([["profile", *range(25)], ["p", 1, *HOURS]], "past the last hour"),
        ([["profile", "axis", "Jan"], ["p", "weekday", 1]], "not on the weekday axis"),
        ([["profile", "month", "value"], ["p", "Jan", 1], ["p", "januar", 1]], "row 3, value: .* twice"),
        ([["profile", "month", "value"], ["p", "Smarch", 1]], "not a month"),
        ([["profile", "month", "hour", "value"], ["p", 1, 1, 1]], "Give one month, weekday or hour"),
    ],
)
def test_what_is_unclear_is_named(rows, words):
    with pytest.raises(ValueError, match=words):
        raise refused(as_csv(CLEAN | {"profiles": rows}))


@pytest.mark.parametrize(("written", "meant"), [("Month:Des", "month:12"), ("weekday:Saturday", "weekday:6")])
def test_names_in_a_scenarios_target(written, meant):
    rows = [["scenario", "parameter", "value", "target"], ["s", "profile_value", 0.5, f"load_bulk:{written}"]]
    assert content(as_csv(CLEAN | {"scenarios": rows}))["scenarios"][0]["target"] == f"load_bulk:{meant}"


def test_a_name_as_the_column_of_a_change():
    changes = [["alternative", "action", "table", "id", "row", "column", "value"]]
    changes.append(["a", "set", "profiles", "load_bulk", "month", "March", "0,5"])
    alternatives = [["id", "investment", "lifetime_years"], ["a", 1, 1]]
    (change,) = content(as_csv(CLEAN | {"changes": changes, "alternatives": alternatives}))["changes"]
    assert (change["column"], change["value"]) == ("3", "0.5")
