"""The study's settings, its sectors and its scenarios."""

from benchmarks.utility.customers import SECTORS
from benchmarks.utility.equipment import HORIZON_YEARS, LOAD_GROWTH, Rows
from benchmarks.utility.station_plans import StationPlan

_PRICE_FACTOR = 2.1  # from the library's prices of 1995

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
