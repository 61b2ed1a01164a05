"""One changed row of a case, in a manager's words."""

from typing import Any

from engine.case.schema import TABLES
from engine.case.table import Record, Table, value_text

# column: (its name, its unit)
_TERMS = {
    "switching_h": ("switching time", "h"),
    "reclosing_h": ("reclosing time", "h"),
    "repair_h": ("repair time", "h"),
    "replacement_h": ("replacement time", "h"),
    "spares": ("number of spares", ""),
    "delivery_years": ("delivery time", "years"),
    "duration_h": ("duration", "h"),
    "length_km": ("length", "km"),
    "rate_per_year": ("failure rate", "a year"),
    "rate_per_km_year": ("failure rate", "per km a year"),
    "capacity_kw": ("capacity left", "kW"),
    "local_generation_kw": ("local generation", "kW"),
    "standby_failure": ("chance that standby fails to start", ""),
    "premium_after": ("unpaid interruptions", "a year"),
    "peak_kw": ("peak load", "kW"),
    "average_kw": ("average load", "kW"),
    "reference_kw": ("reference load", "kW"),
    "load_kw": ("load", "kW"),
    "cost_per_kw": ("cost", "per kW"),
    "cost_per_kwh": ("cost", "per kWh"),
    "tie_kw": ("tie rating", "kW"),
    "tie_repair_h": ("tie's repair time", "h"),
    "duty_h": ("duty time", "h"),
    "idle_h": ("idle time", "h"),
    "start_failure": ("chance of a failed start", ""),
    "rating_kw": ("rating", "kW"),
    "remote_h": ("remote switching time", "h"),
    "remote_failure": ("chance that remote control fails", ""),
}
_NOUNS = {"branches": "line", "switches": "switch", "sources": "supply at", "damage_functions": "costs of"}


def _term(table: str, column: str) -> tuple[str, str]:
    if column == "capacity_kw" and table in ("units", "neighbour_units", "unit_candidates"):
        return "capacity", "kW"
    return _TERMS.get(column, (f"value {column}" if column.isdigit() else column.replace("_", " "), ""))


def _value(table: str, column: str, value: Any) -> str:
    value = TABLES[table].by_name[column].default if value is None else value
    if value is None or isinstance(value, str | bool):
        return value_text(value) or "none"
    unit = _term(table, column)[1]
    rounded = round(value, 2) if unit == "h" and value >= 0.1 else float(f"{value:.6g}")
    return f"{rounded:,.12g} {unit}".strip()


def _named(table: str, row: Record, part: str) -> str:
    name = f"{row[TABLES[table].key]} ({part})" if part else row[TABLES[table].key]
    if table == "switches":
        return f"the {row.get('kind', 'switch')} on {row.get('branch')} at {row.get('node')}"
    return f"the {_NOUNS.get(table, table.replace('_', ' ').removesuffix('s'))} {name}"


def _added(table: str, row: Record) -> str:
    def said(column: str) -> str:
        return _value(table, column, row.get(column))

    key = TABLES[table].key
    if table == "switches":
        kind = f"normally open {said('kind')}" if row.get("open") else said("kind")
        kind = kind.replace("breaker", "recloser") if "reclosing_h" in row else kind
        return f"Adds a {kind} on {said('branch')} at {said('node')}, operated in {said('switching_h')}"
    if table == "branches":
        made = " of ".join(said(column) for column in ("length_km", "type") if column in row)
        if not row.keys() & {"type", "rate_per_km_year", "rate_per_year"}:
            made = f"{made}, taken never to fail" if made else "taken never to fail"
        return (
            f"Builds “{row[key]}” from {said('from_node')} to {said('to_node')}: {made or 'with its own failure rate'}"
        )
    cells = ", ".join(f"{_term(table, column)[0]} {said(column)}" for column in row if column != key)
    name = _named(table, row, "")
    return f"Adds {name}, with {cells}" if cells else f"Adds {name}"


def _changed(table: str, before: Table, after: Table, columns: list[str], part: str) -> list[str]:
    old, new, found = before.record(0), after.record(0), []
    name = _named(table, old, part)
    for column in columns:
        was, now = (_value(table, column, row.get(column)) for row in (old, new))
        if (table, column) == ("switches", "kind"):
            found.append(f"{'Upgrades' if now == 'breaker' else 'Changes'} {name} to a {now}")
        elif (table, column) == ("switches", "open"):
            found.append(f"{'Opens' if new.get('open') else 'Closes'} {name}")
        elif (table, column) == ("switches", "node"):
            found.append(f"Moves {name} to {now}")
        elif (table, column) == ("branches", "type"):
            found.append(f"Rebuilds {name} as {now} in place of {was}")
        elif column in ("from_node", "to_node"):
            found.append(f"Connects {name} to {now} in place of {was}")
        elif column == "local_generation_kw" and (more := float(after[column].sum() - before[column].sum())) > 0:
            found.append(f"Adds {_value(table, column, more)} of local generation at {old['id']}")
        else:
            alike = len({row.get(column) for row in before.records()}) == 1
            start = f" from {was}" if alike and was != now else ""
            term = _term(table, column)[0]
            subject = f"its {term}" if found else f"the {term} of {name}"
            found.append(f"Changes {subject}{start} to {now}")
    return found


def sentences(action: str, before: Table, after: Table, columns: list[str], part: str) -> list[str]:
    """What a change does to the rows that it addresses, given as they are before and after it."""
    if action == "add":
        return [_added(after.name, after.record(len(after) - 1))]
    if action == "remove":
        return [f"Removes {_named(before.name, before.record(0), part)}"]
    return _changed(before.name, before, after, columns, part)
