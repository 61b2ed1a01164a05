"""The samples, grouped by what they show."""

from collections.abc import Iterable

WHERE_THE_METHOD_DECIDES = "ski_resort"
_GROUPS = {
    "Start here": ("utility", WHERE_THE_METHOD_DECIDES, "trondheim"),
    "Feeders and protection": ("four_load_feeder", "protected_feeder", "rural_feeder"),
    "Meshes and generation": ("stavanger", "ring", "h_station", "composite_system", "generation_adequacy"),
    "Worked examples": ("industrial_customer", "commercial_customer", "line_and_cable", "parallel_lines"),
}


def grouped(names: Iterable[str]) -> dict[str, list[str]]:
    """Some samples' names, under the heading of each group that has any."""
    left = dict.fromkeys(names)
    groups = {title: [name for name in members if name in left] for title, members in _GROUPS.items()}
    groups["Other samples"] = [name for name in left if not any(name in members for members in _GROUPS.values())]
    return {title: members for title, members in groups.items() if members}
