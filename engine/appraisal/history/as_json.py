"""What `gridworth history --json` prints."""

from typing import Any

from engine.appraisal.history.calibration import Calibration, Outcome
from engine.appraisal.history.comparison import Figures, Match
from engine.methods.result import defined


def _plain(values: dict[str, Any]) -> dict[str, Any]:
    return {key: defined(value) if isinstance(value, float) else value for key, value in values.items()}


def _indices(figures: Figures) -> dict[str, Any]:
    return {"indices": {key: _plain(figure._asdict()) for key, figure in figures.items()}}


def match_json(match: Match) -> dict[str, Any]:
    log = match.log
    return {
        "from": str(log.first),
        "until": str(log.last),
        "years": log.years,
        "customers": log.served,
        "simulated_years": match.simulated_years,
        "range_share": 1 - 2 * match.tail,
        "more_than_chance": bool(match.differences),
        **_indices(match.whole),
        "by_year": [
            {"year": span.year, "days": span.days, "threshold_h": defined(threshold.saidi_h)}
            | {"threshold_basis": threshold.basis, **_indices(figures)}
            for span, threshold, figures in zip(log.spans, match.thresholds, match.by_span, strict=True)
        ],
        "by_feeder": [
            {"id": match.feeders.names[at], "customers": float(match.feeder_customers[at]), **_indices(figures)}
            for at, figures in enumerate(match.by_feeder)
        ],
        "major_event_days": [{"day": day, "saidi_h": saidi_h} for day, saidi_h in match.major_days.items()],
    }


def calibration_json(calibration: Calibration, outcome: Outcome) -> dict[str, Any]:
    return {
        "from": str(calibration.first),
        "until": str(calibration.last),
        "factors": [_plain(each._asdict()) | {"name": each.name or None} for each in calibration.factors],
        "means_after": _plain(outcome.means),
        "system_before": outcome.before,
        "system_after": outcome.after,
    }
