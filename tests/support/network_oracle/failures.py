"""All that can take a part of the network out."""

from typing import NamedTuple

from tests.support.network_oracle.grid import given


class Failure(NamedTuple):
    name: str
    kind: str  # lasting, temporary, planned or active
    vertices: frozenset
    rate: float
    hours: float
    failure_profile: str | None = None
    duration_profile: str | None = None
    cost_factor: float = 1


def _of_component(name, data, length_km):
    def rate(per_km, per_year):
        return given(data, per_km, 0) * length_km + given(data, per_year, 0)

    vertices, repair_h = frozenset([name]), given(data, "repair_h", 0)
    profiles = data.get("failure_profile"), data.get("duration_profile")
    yield Failure(name, "lasting", vertices, rate("rate_per_km_year", "rate_per_year"), repair_h, *profiles)
    yield Failure(name, "temporary", vertices, rate("temporary_per_km_year", "temporary_per_year"), repair_h, *profiles)
    yield Failure(
        name,
        "planned",
        vertices,
        rate("planned_per_km_year", "planned_per_year"),
        given(data, "planned_h", 0),
        failure_profile=data.get("planned_profile"),
        cost_factor=given(data, "planned_cost_factor", 1),
    )


def failures_of(grid):
    tables, found = grid.tables, []
    types = {row["id"]: row for row in tables.get("component_types", ())}

    def profiles_of(branch):
        kind = types.get(grid.branches[branch].get("type"), {})
        return kind.get("failure_profile"), kind.get("duration_profile")

    for name, row in grid.branches.items():
        own = {key: row[key] for key in ("rate_per_year", "rate_per_km_year", "repair_h") if row.get(key) is not None}
        found += _of_component(name, types.get(row.get("type"), {}) | own, given(row, "length_km", 0))
    for row in tables.get("busbars", ()):
        found += _of_component(row["node"], types[row["type"]], 0)
    for name, row in {row["id"]: row for row in tables.get("common_modes", ())}.items():
        members = frozenset(each["branch"] for each in tables["common_modes"] if each["id"] == name)
        found.append(
            Failure(name, "lasting", members, row["rate_per_year"], row["repair_h"], *profiles_of(min(members)))
        )
    for name, row in grid.switches.items():
        sides = frozenset([row["branch"], row["node"]])
        found.append(Failure(name, "active", sides, given(row, "active_per_year", 0), row["switching_h"]))
    return [failure for failure in found if failure.rate > 0]
