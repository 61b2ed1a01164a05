"""Fits to records as the command line's JSON."""

from dataclasses import asdict
from typing import Any

from engine.records.faults.fit import FaultFit, fits_by_type, fitted_faults
from engine.records.faults.log import FaultLog
from engine.records.lives.fit import LawFit, LifeFit
from engine.records.lives.observed import kaplan_meier
from engine.records.lives.register import Register
from engine.records.meters.fit import MeterFits
from engine.records.record_reader import Reading
from engine.views.records.life_sentences import register_notes
from engine.views.records.sentences import fault_notes, load_notes


def _read(reading: Reading) -> dict[str, Any]:
    return {
        "source": reading.source,
        "columns": dict(reading.columns),
        "facts": list(reading.facts),
        "answers": reading.answers.to_json(),
        "skipped": list(map(str, reading.left_out)),
    }


def _figures(fit: FaultFit | None, counted: str) -> dict[str, Any]:
    if fit is None:
        return {counted: 0, "rate_per_year": 0.0, "mean_duration_h": None}
    return {counted: fit.count, "rate_per_year": fit.rate, "mean_duration_h": fit.mean_h}


def faults_json(log: FaultLog, fit: FaultFit | None, planned: FaultFit | None) -> dict[str, Any]:
    values, by_type = fitted_faults(fit, planned), fits_by_type(log.incidents, log.period)
    profiles = asdict(values.faults) if values.faults else {}
    return _figures(fit, "faults") | {
        "rate_range": fit and list(fit.rate_range),
        "unknown_durations": fit.endless if fit else 0,
        "period": list(map(str, log.period)),
        "planned": _figures(planned, "outages"),
        "types": [{"type": kind} | _figures(each, "faults") for kind, each in by_type.items()],
        "failure_profile": profiles.get("failure_profile"),
        "duration_profile": profiles.get("duration_profile"),
        "distribution": values.distribution or None,
        "spread": values.spread,
        "read": _read(log.reading),
        "warnings": list(fault_notes(log, fit)),
    }


def meters_json(fits: MeterFits) -> dict[str, Any]:
    fit, used = fits.total, fits.usable
    rows = zip(fits.names[used], fits.peak_kw[used].tolist(), fits.average_kw[used].tolist(), strict=True)
    return {
        "peak_kw": fit.peak_kw,
        "average_kw": fit.average_kw,
        "busiest_hour": fit.busiest_hour,
        "error": fit.error,
        "load_profile": {axis: values.tolist() for axis, values in fit.profile.given.items()},
        "meters": [{"meter": name, "peak_kw": peak, "average_kw": average} for name, peak, average in rows],
        "read": _read(fits.readings.reading),
        "warnings": list(load_notes(fits)),
    }


def _law(fit: LawFit) -> dict[str, Any]:
    return {
        "law": fit.law,
        "scale": fit.scale,
        "shape": fit.shape,
        "log_likelihood": fit.log_likelihood,
        "aic": fit.aic,
        "mean_life_years": fit.mean_life,
        "scale_range": fit.ranges[0],
        "shape_range": fit.ranges[1],
        "wald_ranges": fit.wald_ranges,
    }


def _lives(fit: LifeFit) -> dict[str, Any]:
    ages, shares = kaplan_meier(fit.lives)
    return {
        "laws": list(map(_law, fit.laws.values())),
        "assets": fit.lives.assets,
        "failures": fit.lives.failures,
        "asset_years": fit.lives.exposure,
        "kaplan_meier": {"age": ages.tolist(), "survival": shares.tolist()},
    }


def lives_json(register: Register, fits: dict[str, LifeFit]) -> dict[str, Any]:
    """`fits` are by type, and "" is all the assets."""
    return _lives(fits[""]) | {
        "types": [{"type": kind} | _lives(fits.get(kind, fits[""])) for kind in register.kinds],
        "read": _read(register.reading),
        "warnings": register_notes(register, fits),
    }
