"""Which delivery point and sector each meter belongs to."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.arrays import Array, texts
from engine.case.case import Case
from engine.case.problems import CaseError, Problem, capped, hint, listed, quoted, refusal
from engine.files.sheets.containers import File
from engine.files.sheets.limits import ReadLimits
from engine.records.evidence import header_words
from engine.records.fitted import FittedLoads, PointLoad
from engine.records.meters.fit import MeterFits
from engine.records.meters.layout import UNITS
from engine.records.record_table import RecordTable, read_tables

_HEADERS = {"meter": r"meter|måle", "point": r"point|node|nettstasjon", "sector": r"sector|sektor"}

Owners = dict[str, tuple[str, str]]  # (point, sector) by meter; either may be ""


@dataclass(frozen=True, eq=False)
class Assignment:
    """By meter, its delivery point and its sector in a case, or ""."""

    point: Array
    sector: Array
    notes: list[str]


def _unknown(table: RecordTable, header: str, names: Array, known: Array) -> Iterator[Problem]:
    def problem(row: int) -> Problem:
        message = f"The case has no {quoted(names[row])}.{hint(names[row], known)} Correct it, or leave it blank."
        return table.problem(message, header, row)

    return capped(np.flatnonzero((_matched(names, known) == "") & (names != "")).tolist(), problem)


def read_owners(files: Sequence[File], case: Case, limits: ReadLimits | None = None) -> Owners:
    """From a table with the columns meter, and delivery_point or sector or both."""
    table = read_tables(files, limits)[0]
    headers = {
        role: next(
            (
                header
                for header, column in table.evidence.items()
                if column.says(pattern) and (role == "meter" or not column.says(_HEADERS["meter"]))
            ),
            "",
        )
        for role, pattern in _HEADERS.items()
    }
    if not headers["meter"] or not (headers["point"] or headers["sector"]):
        raise refusal("Give this table the columns meter, and delivery_point or sector or both.", table.name)
    cells = {
        role: table.columns[header].text.to_pylist() if header else [""] * len(table)
        for role, header in headers.items()
    }
    problems: list[Problem] = []
    for role, known in (("point", case["delivery_points"].ids), ("sector", case.names("sectors"))):
        problems += _unknown(table, headers[role], texts(cells[role]), known)
    again = np.flatnonzero(pd.Series(cells["meter"]).duplicated()).tolist()
    problems += capped(
        again, lambda row: table.problem("This meter is listed twice. Remove one row.", headers["meter"], row)
    )
    if problems:
        raise CaseError(problems)
    return dict(zip(cells["meter"], zip(cells["point"], cells["sector"], strict=True), strict=True))


def _bare(name: str) -> str:
    return " ".join(word for word in header_words(name).split() if word not in map(str.lower, UNITS))


def _matched(names: Array, known: Sequence[str] | Array) -> Array:
    """Each name as `known` spells it, or "". Letter case and a unit after it are no difference if only one fits."""
    exact, loose = set(known), dict[str, str]()
    if not all(name in exact or not name for name in names):
        for each in known:
            loose[_bare(each)] = "" if _bare(each) in loose else each
    return texts([name if name in exact else loose.get(_bare(name), "") if _bare(name) else "" for name in names])


def assigned(
    fits: MeterFits, case: Case, owners: Owners | None = None, all_at: str = "", sector: str = ""
) -> Assignment:
    """By `owners`, or else the point that they are `all_at`, the file's own columns or the meter's name.

    `sector` takes the meters that have no other, but not one that measures all the sectors of its point.
    """
    names, points, blank = fits.names, case["delivery_points"], np.full(len(fits.names), "", object)
    if sector and sector not in case.names("sectors"):
        raise refusal(f"There is no {quoted(sector)} here.{hint(sector, case.names('sectors'))}", "sectors")
    if all_at and all_at not in points.ids:
        raise refusal(f"There is no {quoted(all_at)} here.{hint(all_at, points.ids)}", points.name)
    given = fits.readings.owners
    point = blank + all_at if all_at else _matched(given.get("point", names), points.ids)
    own_sector = _matched(given.get("sector", blank), case.names("sectors"))
    if all_at and sector:
        own_sector[own_sector == ""] = sector
    listed_as = _matched(names, list(owners or ()))
    if owners and (has_row := listed_as != "").any():
        said = texts([owners[name] for name in listed_as[has_row]])
        point[has_row], own_sector[has_row] = (
            _matched(said[:, 0], points.ids),
            _matched(said[:, 1], case.names("sectors")),
        )
    sectors_at = (
        pd.Series(points["sector"], dtype=object).groupby(points["id"]).agg(set).to_dict()
        if (point != "").any()
        else {}
    )
    notes, foreign = [], []
    for meter in np.flatnonzero(point != ""):
        there = sectors_at[point[meter]]
        if own_sector[meter] and own_sector[meter] not in there:
            foreign.append(names[meter])
            point[meter] = ""
        elif len(there) == 1:
            own_sector[meter] = next(iter(there))
    own_sector[(point == "") & (own_sector == "")] = sector
    point[~fits.usable], own_sector[~fits.usable] = "", ""
    if foreign:
        notes.append(
            f"These meters have a sector that their point lacks, and shape only its profile: {listed(foreign)}."
        )
    if (unused := fits.usable & (point == "") & (own_sector == "")).any():
        notes.append(
            f"Not used, for lack of a point or sector in the case ({unused.sum():,}): {listed(names[unused], 6)}."
        )
    if absent := [name for name in owners or () if name not in set(listed_as)]:
        notes.append(f"The list names meters that the readings lack ({len(absent):,}): {listed(absent, 6)}.")
    return Assignment(point, own_sector, notes)


def fitted_loads(fits: MeterFits, assignment: Assignment) -> FittedLoads:
    """A profile for each sector with meters, and the peak and average of each point's meters together.

    A sector's profile is a share of the sum of its points' own peaks, so that a peak times it gives a true average.
    """
    meters = pd.DataFrame({"point": assignment.point, "sector": assignment.sector}, dtype=object)
    mixed = meters["point"].isin(meters["point"][(meters["point"] != "") & (meters["sector"] == "")])
    points = [
        PointLoad(point, sector, fits.peak_of(own.index.to_numpy()), float(fits.average_kw[own.index].sum()))
        for (point, sector), own in meters.assign(sector=meters["sector"].mask(mixed, "")).groupby(["point", "sector"])
        if point
    ]
    profiles = {}
    for sector, own in meters[meters["sector"] != ""].groupby("sector"):
        fit = fits.of(own.index.to_numpy())
        peaks = sum(
            fits.peak_of(each.index.to_numpy()) if point else fits.peak_kw[each.index].sum()
            for point, each in own.groupby("point")
        )
        if fit.peak_kw > 0:
            axes = fit.profile.given | {"hour": fit.profile.axis("hour") * fit.peak_kw / peaks}
            profiles[sector] = {axis: values.tolist() for axis, values in axes.items()}
    return FittedLoads(profiles, points)
