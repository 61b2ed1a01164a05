"""The study's settings, and the investments, prices and scenarios. All concern the first district."""

from benchmarks.utility.customers import SECTORS
from benchmarks.utility.equipment import (
    CABLE_KW,
    HORIZON_YEARS,
    LOAD_GROWTH,
    RECLOSER,
    REMOTE,
    TRANSFORMER_KW,
    Rows,
    size_for,
)
from benchmarks.utility.feeders import Feeder, tie_line
from benchmarks.utility.layout import StationPlan
from benchmarks.utility.stations import transformer_ids
from engine.case.table import Record

_PRICE_FACTOR = 2.1  # from the library's prices of 1995
_REMOTE, _RECLOSER, _SWITCH, _CABLE_KM, _LINE_KM = 70_000, 280_000, 60_000, 950_000, 550_000
_TIE_KM = 1.4

_SCENARIOS: dict[str, tuple[str, list[tuple[str, float, str]]]] = {
    "Electrification": (
        "Illustrative: heat pumps and chargers add 15 % to the load, which then grows by 1.5 % a year.",
        [("load", 1.15, ""), ("load_growth", 0.015, "")],
    ),
    "Rougher weather": (
        "Illustrative: lines fail more often, most of all in forest, where they also take longer to repair.",
        [("failure_rate", 1.5, "forest_line"), ("failure_rate", 1.2, "open_line"), ("duration", 1.25, "forest_line")],
    ),
    "Dear money": (
        "Illustrative: building costs 25 % more, and the discount rate is 7 %.",
        [("investment", 1.25, ""), ("discount_rate", 0.07, "")],
    ),
}


def add_study(rows: Rows, stations: list[StationPlan]) -> None:
    feeders = sum(len(station.feeders) for station in stations)
    settings = {
        "format_version": 1,
        "name": f"{stations[0].name} Energy, a whole utility",
        "description": (
            f"An illustrative Nordic utility with {len(stations):,} stations of 66/22 kV and {feeders:,} town and "
            "rural feeders. Every name and figure is invented, apart from the library's costs and profiles, and an "
            f"illustrative factor of {_PRICE_FACTOR} brings those costs up to date. {stations[1].name} hangs on a "
            "double line, and one of its transformers alone does not carry the winter peak. Some ties can take over "
            "a feeder for only part of the year."
        ),
        "source": "Illustrative, from a seeded generator; costs and profiles from Kjølle 1996",
        "currency": "NOK",
        "price_year": 2025,
        "discount_rate": 0.04,
        "horizon_years": HORIZON_YEARS,
        "load_growth": LOAD_GROWTH,
        "meshed": True,
        "islanding": False,
    }
    rows["study"] += [{"key": key, "value": value} for key, value in settings.items()]
    rows["sectors"] += [{"id": name, "from_library": True, "price_factor": _PRICE_FACTOR} for name in SECTORS]
    for name, (description, positions) in _SCENARIOS.items():
        rows["scenarios"] += [
            {"scenario": name, "parameter": parameter, "value": value, "target": target}
            for parameter, value, target in [("description", description, ""), *positions]
        ]


def _cells(action: str, table: str, row: Record) -> list[Record]:
    """The changes that add a row, or set its cells."""
    return [
        {"action": action, "table": table, "id": row["id"], "column": column, "value": value}
        for column, value in row.items()
        if column != "id"
    ]


def _add_investment(rows: Rows, key: str, name: str, price: float, years: int, changes: list[Record]) -> Record:
    alternative = {"id": key, "name": name, "investment": round(price, -4), "lifetime_years": years}
    rows["alternatives"].append(alternative)
    rows["changes"] += [{"alternative": key} | change for change in changes]
    return alternative


def _add_automation(rows: Rows, town: Feeder, rural: Feeder) -> None:
    ends = {town.node(1)}
    ties = {row["id"] for row in rows["branches"] if " to " in row["id"] and ends & {row["from_node"], row["to_node"]}}
    names = dict.fromkeys(town.sectionaliser(along)["id"] for along in (0.33, 0.67))
    names |= dict.fromkeys(row["id"] for row in rows["switches"] if row.get("open") and row["branch"] in ties)
    changes = [cell for name in names for cell in _cells("set", "switches", {"id": name} | REMOTE)]
    name = f"Remote control on {town.plan.name}"
    _add_investment(rows, "remote_control", name, _REMOTE * len(names), 20, changes)["annual_cost"] = 1500 * len(names)

    changes = _cells("set", "switches", {"id": rural.sectionaliser(0.4)["id"]} | RECLOSER)
    _add_investment(rows, "recloser", f"Recloser on {rural.plan.name}", _RECLOSER, 25, changes)["annual_cost"] = 3000


def _add_cabling(rows: Rows, feeders: list[Feeder]) -> None:
    """Of the four overhead sections that leave a station, those with most forest."""

    def forest_km(feeder: Feeder) -> float:
        return sum(line["length_km"] for line in feeder.trunk[1:5] if line["type"] == "forest_line")

    feeder = max((feeder for feeder in feeders if not feeder.plan.town), key=forest_km)
    lines, changes = feeder.trunk[1:5], []
    for line in lines:
        cable = {"id": line["id"], "type": "cable", "rating_kw": size_for(0, CABLE_KW, line["rating_kw"])}
        changes += _cells("set", "branches", cable | ({"repair_h": None} if "repair_h" in line else {}))
    length_km = sum(line["length_km"] for line in lines)
    name = f"Cable {length_km:.1f} km of {feeder.plan.name}"
    _add_investment(rows, "cabling", name, _CABLE_KM * length_km, 50, changes)["annual_cost"] = -round(4000 * length_km)


def add_investments(rows: Rows, stations: list[StationPlan], feeders: list[list[Feeder]]) -> None:
    """Five investments, and the price list for suggestions. `feeders` are by station."""
    town, valley, hydro = feeders[:3]
    _add_automation(rows, *(feeder for feeder in town if not feeder.plan.automated))
    _add_cabling(rows, [*town, *valley, *hydro])

    line, tie = tie_line(hydro[2], hydro[0], (1, 1), _TIE_KM)
    changes = _cells("add", "branches", line) + _cells("add", "switches", tie | REMOTE)
    _add_investment(rows, "new_tie", f"Tie from {line['id']}", _LINE_KM * _TIE_KM + _SWITCH + _REMOTE, 40, changes)

    rating = size_for(sum(feeder.peak_kw for feeder in valley), TRANSFORMER_KW)
    larger = [{"id": name, "rating_kw": rating} for name in transformer_ids(stations[1])]
    changes = [cell for row in larger for cell in _cells("set", "branches", row)]
    name = f"Larger transformers at {stations[1].name}"
    _add_investment(rows, "transformers", name, 2 * (2_500_000 + 150 * rating), 45, changes)

    candidate = {column: line[column] for column in ("type", "from_node", "to_node", "length_km")}
    rows["measures"] += [
        {"kind": "disconnector", "investment": _SWITCH, "lifetime_years": 35},
        {"kind": "remote_control", "investment": _REMOTE, "lifetime_years": 20, "annual_cost": 1500},
        {"kind": "fuse", "investment": 30_000, "lifetime_years": 25, "capacity_kw": 600},
        {"kind": "breaker", "investment": 240_000, "lifetime_years": 25, "annual_cost": 3000},
        {"kind": "recloser", "investment": _RECLOSER, "lifetime_years": 25, "annual_cost": 3000},
        {"kind": "open_point", "investment": 5000, "lifetime_years": 30},
        {"kind": "cable", "investment": 0, "lifetime_years": 50, "investment_per_km": _CABLE_KM, "type": "cable"},
        {"kind": "tie", "investment": _SWITCH, "lifetime_years": 40, "investment_per_km": _LINE_KM} | candidate,
    ]
