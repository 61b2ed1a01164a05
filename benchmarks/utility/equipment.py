"""What a 22 kV utility is built of: failure data, standard sizes and switchgear. Every figure is illustrative."""

from engine.case.table import Record

Rows = dict[str, list[Record]]  # by table

LOAD_GROWTH, HORIZON_YEARS = 0.005, 30
GROWN = (1 + LOAD_GROWTH) ** HORIZON_YEARS  # the load at the end of the study, over today's

# Ratings in kW. The last of a conductor's are for the rare feeder that needs two circuits' worth.
OVERHEAD_KW = (3500, 5500, 8000, 12_000, 24_000)  # steel-aluminium of 16, 25, 50 and 95 mm²
CABLE_KW = (5500, 8000, 10_500, 14_000, 18_000, 28_000)  # aluminium of 50, 95, 150, 240 and 400 mm²
HV_LINE_KW = (45_000, 60_000, 80_000, 120_000, 160_000)
SUBSTATION_KW = (30, 50, 100, 200, 315, 500, 630, 800, 1000, 1250, 1600, 2000)
TRANSFORMER_KW = tuple(
    decade * step for decade in (1, 10, 100) for step in (100, 125, 160, 200, 250, 315, 400, 500, 630, 800)
)


def size_for(peak_kw: float, sizes: tuple[int, ...], least: int = 0) -> int:
    """The smallest standard size that carries a load at the end of the study."""
    return next(size for size in sizes if size >= max(peak_kw * GROWN, least))


def switch(name: str, branch: str, node: str, kind: str, switching_h: float) -> Record:
    return {"id": name, "branch": branch, "node": node, "kind": kind, "switching_h": switching_h}


REMOTE: Record = {"remote_h": 0.1, "remote_failure": 0.05}
BREAKER: Record = {"remote_h": 0.1, "remote_failure": 0.02, "clearing_failure": 0.01}
RECLOSING: Record = {"reclosing_h": 0.01}
RECLOSER: Record = REMOTE | RECLOSING | {"kind": "breaker", "clearing_failure": 0.02}

_OVERHEAD: Record = {"failure_profile": "failures_overhead", "duration_profile": "repair_overhead"}
_CABLE: Record = {"failure_profile": "failures_cable", "duration_profile": "repair_cable"}
_ANY: Record = {"failure_profile": "failures_all", "duration_profile": "repair_all"}
_LINE_WORK: Record = {"planned_per_km_year": 0.025, "planned_h": 3, "planned_cost_factor": 0.6}

COMPONENT_TYPES: tuple[Record, ...] = (
    {"id": "forest_line", "rate_per_km_year": 0.13, "temporary_per_km_year": 0.2, "repair_h": 4, "repair_cost": 25_000}
    | {"temporary_repair_cost": 2000, "wind_share": 0.6, "lightning_share": 0.1}
    | _OVERHEAD
    | _LINE_WORK,
    {"id": "open_line", "rate_per_km_year": 0.06, "temporary_per_km_year": 0.12, "repair_h": 3, "repair_cost": 18_000}
    | {"temporary_repair_cost": 2000, "wind_share": 0.3, "lightning_share": 0.25}
    | _OVERHEAD
    | _LINE_WORK,
    {"id": "cable", "rate_per_km_year": 0.035, "repair_h": 12, "repair_cost": 70_000} | _CABLE,
    {"id": "pole_transformer", "rate_per_year": 0.012, "repair_h": 6, "repair_cost": 60_000, "lightning_share": 0.45}
    | {"planned_per_year": 0.1, "planned_h": 2.5, "planned_cost_factor": 0.6}
    | _ANY,
    {"id": "kiosk_transformer", "rate_per_year": 0.006, "repair_h": 8, "repair_cost": 120_000}
    | {"planned_per_year": 0.08, "planned_h": 2.5, "planned_cost_factor": 0.6},
    {"id": "hv_line", "rate_per_km_year": 0.01, "temporary_per_km_year": 0.02, "repair_h": 10, "repair_cost": 150_000}
    | {"planned_per_year": 0.5, "planned_h": 8, "planned_cost_factor": 0.6, "wind_share": 0.35, "lightning_share": 0.3}
    | {"temporary_repair_cost": 5000}
    | _OVERHEAD,
    {"id": "power_transformer", "rate_per_year": 0.02, "repair_h": 160, "repair_cost": 900_000}
    | {"planned_per_year": 0.3, "planned_h": 10, "planned_cost_factor": 0.6, "planned_profile": "summer_work"},
    {"id": "hv_busbar", "rate_per_year": 0.008, "repair_h": 4, "repair_cost": 200_000},
    {"id": "mv_busbar", "rate_per_year": 0.01, "repair_h": 5, "repair_cost": 120_000},
)

_SUMMER_WORK = {
    "month": (0, 0, 0, 0, 1, 1, 1, 1, 1, 0, 0, 0),
    "weekday": (1, 1, 1, 1, 1, 0, 0),
    "hour": tuple(int(7 <= hour < 11) for hour in range(24)),
}
PROFILES: tuple[Record, ...] = tuple(
    {"profile": "summer_work", "axis": axis} | {str(place): value for place, value in enumerate(values, 1)}
    for axis, values in _SUMMER_WORK.items()
)
