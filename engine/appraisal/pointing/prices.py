"""The price of a wish, from the case's price list or else from the placeholders."""

from dataclasses import dataclass

from engine.appraisal.pointing.measures import LINES, Wish, distance_km, is_beside, switch_at
from engine.appraisal.suggest.prices import placeholder, price_list
from engine.case.case import Case
from engine.case.steps import row_of
from engine.case.table import Record


@dataclass(frozen=True)
class Price:
    """Before any scenario's multiplier."""

    investment: float
    lifetime_years: float
    annual_cost: float
    row: Record  # of the price list, which also gives the switching times
    is_placeholder: bool  # in whole or in part


def _fits(row: Record, wish: Wish) -> bool:
    """A tie's row is for its own route, unless it has a price by length."""
    if row["kind"] == "cable":
        return not wish.type or row.get("type") == wish.type
    return row["kind"] != "tie" or _on_route(row, wish) or row.get("investment_per_km", 0) > 0


def _on_route(row: Record, wish: Wish) -> bool:
    return {row.get("from_node"), row.get("to_node")} == {wish.node, wish.to_node}


def _listed(case: Case, kind: str, wish: Wish) -> tuple[Record, bool]:
    """(the row for a kind of measure, whether it is a placeholder)."""
    rows = price_list(case).records() if len(case["measures"]) else []
    own = [row for row in rows if row["kind"] == kind and _fits(row, wish)]
    return (max(own, key=lambda row: _on_route(row, wish)), False) if own else (placeholder(case, kind), True)


def _items(case: Case, wish: Wish) -> list[str]:
    if wish.kind == "parallel":
        return ["tie", "breaker", "breaker"]
    if wish.kind == "open_point" and not switch_at(case, wish.branch, wish.node):
        return ["open_point", "disconnector"]
    return [wish.kind]


def price_of(case: Case, wish: Wish) -> Price:
    """A parallel line is a tie's line and two breakers, and an open point at a bare end needs a disconnector.

    The life is that of the dearest part.
    """
    rows, placeholders = zip(*(_listed(case, kind, wish) for kind in _items(case, wish)), strict=True)
    costs = [row["investment"] + row.get("investment_per_km", 0.0) * (wish.length_km or 0.0) for row in rows]
    life = rows[costs.index(max(costs))]["lifetime_years"]
    annual = sum(row.get("annual_cost", 0.0) for row in rows)
    return Price(float(sum(costs)), float(life), float(annual), rows[-1], any(placeholders))


def usual_length_km(case: Case, wish: Wish) -> float | None:
    """That of the branch which is cabled or doubled, of the route in the price list, or as the crow flies."""
    if wish.kind not in LINES or is_beside(case, wish):
        return row_of(case, "branches", wish.branch).get("length_km")
    row = _listed(case, "tie", wish)[0]
    if _on_route(row, wish) and "length_km" in row:
        return row["length_km"]
    km = distance_km(case, wish.node, wish.to_node)
    return km and round(km, 3)


def types_for(case: Case, wish: Wish) -> list[str]:
    """The component types to choose from, the likeliest first. Blank is as the selected branch, or for a cable none."""
    types, now = case["component_types"], row_of(case, "branches", wish.branch) if wish.branch else {}
    names = list(types["id"][types["rate_per_km_year"] > 0]) or list(types.ids)
    listed = _listed(case, "cable" if wish.kind == "cable" else "tie", wish)[0].get("type")
    if wish.kind == "cable":
        names = [name for name in types.ids if name != now.get("type")]
        first = [*(name for name in names if name == listed), *(name for name in names if "cable" in name.lower())]
        return list(dict.fromkeys([*(first or [""]), *names]))
    own = [""] if now.get("length_km") or is_beside(case, wish) or not names else []
    first = [listed] if listed and not is_beside(case, wish) else []
    return list(dict.fromkeys([*first, *own, *names]))
