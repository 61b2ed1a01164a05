"""The investments, and the prices of measures. All concern the first district."""

from benchmarks.utility.equipment import CABLE_KW, RECLOSER, REMOTE, TRANSFORMER_KW, Rows, size_for
from benchmarks.utility.feeders import Feeder, tie_line
from benchmarks.utility.station_plans import StationPlan
from benchmarks.utility.stations import transformer_ids
from engine.case.table import Record

_REMOTE_NOK, _RECLOSER_NOK, _SWITCH_NOK = 70_000, 280_000, 60_000
_CABLE_NOK_KM, _LINE_NOK_KM = 950_000, 550_000
_TIE_KM = 1.4


def _changes(action: str, table: str, row: Record) -> list[Record]:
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
    changes = [cell for name in names for cell in _changes("set", "switches", {"id": name} | REMOTE)]
    name = f"Remote control on {town.plan.name}"
    _add_investment(rows, "remote_control", name, _REMOTE_NOK * len(names), 20, changes)["annual_cost"] = 1500 * len(
        names
    )

    changes = _changes("set", "switches", {"id": rural.sectionaliser(0.4)["id"]} | RECLOSER)
    _add_investment(rows, "recloser", f"Recloser on {rural.plan.name}", _RECLOSER_NOK, 25, changes)["annual_cost"] = (
        3000
    )


def _add_cabling(rows: Rows, feeders: list[Feeder]) -> None:
    """Of the four overhead sections that leave a station, those with most forest."""

    def forest_km(feeder: Feeder) -> float:
        return sum(line["length_km"] for line in feeder.trunk[1:5] if line["type"] == "forest_line")

    feeder = max((feeder for feeder in feeders if not feeder.plan.town), key=forest_km)
    lines, changes = feeder.trunk[1:5], []
    for line in lines:
        cable = {"id": line["id"], "type": "cable", "rating_kw": size_for(0, CABLE_KW, line["rating_kw"])}
        changes += _changes("set", "branches", cable | ({"repair_h": None} if "repair_h" in line else {}))
    length_km = sum(line["length_km"] for line in lines)
    name = f"Cable {length_km:.1f} km of {feeder.plan.name}"
    _add_investment(rows, "cabling", name, _CABLE_NOK_KM * length_km, 50, changes)["annual_cost"] = -round(
        4000 * length_km
    )


def add_investments(rows: Rows, stations: list[StationPlan], feeders: list[list[Feeder]]) -> None:
    """Five investments, and the price list for suggestions. `feeders` are by station."""
    town, valley, hydro = feeders[:3]
    _add_automation(rows, *(feeder for feeder in town if not feeder.plan.automated))
    _add_cabling(rows, [*town, *valley, *hydro])

    line, tie = tie_line(hydro[2], hydro[0], (1, 1), _TIE_KM)
    changes = _changes("add", "branches", line) + _changes("add", "switches", tie | REMOTE)
    _add_investment(
        rows, "new_tie", f"Tie from {line['id']}", _LINE_NOK_KM * _TIE_KM + _SWITCH_NOK + _REMOTE_NOK, 40, changes
    )

    rating = size_for(sum(feeder.peak_kw for feeder in valley), TRANSFORMER_KW)
    larger = [{"id": name, "rating_kw": rating} for name in transformer_ids(stations[1])]
    changes = [cell for row in larger for cell in _changes("set", "branches", row)]
    name = f"Larger transformers at {stations[1].name}"
    _add_investment(rows, "transformers", name, 2 * (2_500_000 + 150 * rating), 45, changes)

    candidate = {column: line[column] for column in ("type", "from_node", "to_node", "length_km")}
    rows["measures"] += [
        {"kind": "disconnector", "investment": _SWITCH_NOK, "lifetime_years": 35},
        {"kind": "remote_control", "investment": _REMOTE_NOK, "lifetime_years": 20, "annual_cost": 1500},
        {"kind": "fuse", "investment": 30_000, "lifetime_years": 25, "capacity_kw": 600},
        {"kind": "breaker", "investment": 240_000, "lifetime_years": 25, "annual_cost": 3000},
        {"kind": "recloser", "investment": _RECLOSER_NOK, "lifetime_years": 25, "annual_cost": 3000},
        {"kind": "open_point", "investment": 5000, "lifetime_years": 30},
        {"kind": "cable", "investment": 0, "lifetime_years": 50, "investment_per_km": _CABLE_NOK_KM, "type": "cable"},
        {"kind": "tie", "investment": _SWITCH_NOK, "lifetime_years": 40, "investment_per_km": _LINE_NOK_KM} | candidate,
    ]
