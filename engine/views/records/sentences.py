"""A fit to records in words, with how the file was read and what to check."""

from collections.abc import Iterator, Mapping

import numpy as np

from engine.case.case import Case
from engine.case.demand.profiles import LABELS
from engine.case.problems import listed
from engine.records.answers import EVERY_COLUMN
from engine.records.apply import extent
from engine.records.faults.distributions import FEWEST
from engine.records.faults.fit import FaultFit
from engine.records.faults.log import FaultLog
from engine.records.faults.shrinkage import AxisFit
from engine.records.fitted import FittedLoads
from engine.records.meters.fit import MeterFits
from engine.records.record_reader import Reading
from engine.views.common.formats import counted, joined, named, percent, power, spoken


def how_read(reading: Reading, roles: Mapping[str, str]) -> list[str]:
    """The columns and units that were used. `roles` has the label of each."""
    used = (
        f"{label.partition(',')[0].lower()}: " + ("each column" if header == EVERY_COLUMN else named(header))
        for role, label in roles.items()
        if (header := reading.columns.get(role))
    )
    return [f"Read from {reading.source}, with {'; '.join(used)}.", *reading.facts]


def law_name(name: str) -> str:
    return name.replace("weibull", "Weibull")


def _lasting(fit: FaultFit) -> str:
    return "of unknown duration" if fit.mean_h is None else f"lasting {spoken(fit.mean_h)} h on average"


def fault_summary(log: FaultLog, fit: FaultFit | None) -> str:
    period = f"from {log.period[0]} to {log.period[1]}"
    if fit is None:
        return f"No fault {period}."
    low, high = fit.rate_range
    return (
        f"{counted(fit.count, 'fault')} {period}: {spoken(fit.rate)} a year "
        f"(95 % range {spoken(low)} to {spoken(high)}), {_lasting(fit)}."
    )


def planned_summary(fit: FaultFit | None) -> str:
    if fit is None:
        return ""
    return f"Fitted apart: {counted(fit.count, 'planned outage')}, {spoken(fit.rate)} a year, {_lasting(fit)}."


def pattern_verdict(axes: Mapping[str, AxisFit]) -> str:
    """Whether the pattern on each axis is real."""
    real = [axis for axis, fit in axes.items() if fit.real]
    untested = [axis for axis, fit in axes.items() if np.isnan(fit.p)]
    noise = [axis for axis in axes if axis not in (*real, *untested)]
    sentences = (
        (real, "The pattern by {} is real: chance would rarely give it."),
        (noise, "The differences by {} cannot be told from noise, so the fit is drawn toward flat."),
        (untested, "The log says too little about the {}, so the fit is flat there."),
    )
    return " ".join(sentence.format(joined(names)) for names, sentence in sentences if names)


def distribution_verdict(fit: FaultFit) -> str:
    if not fit.distributions:
        return f"A distribution needs at least {FEWEST} durations above zero that differ, and by no extreme factor."
    best, *others = fit.distributions
    close = [law_name(each.name) for each in others if each.aic - best.aic < 2]
    rivals = f" The data cannot tell it from the {joined(close)}." if close else ""
    return (
        f"The {law_name(best.name)} distribution fits best, with a standard deviation of {percent(best.spread)} of "
        f"the mean.{rivals} The time pattern is taken out first."
    )


def fault_notes(log: FaultLog, fit: FaultFit | None) -> Iterator[str]:
    yield from log.reading.notes
    if log.reading.left_out:
        yield "A row whose start cannot be read is not counted. One with any other bad cell counts, without that cell."
    if fit is None:
        return
    if fit.outside:
        yield f"Not counted, as outside the period: {counted(fit.outside, 'fault')}. Widen it if the log was kept then."
    if fit.endless:
        yield (
            f"In the rate, but not in the mean duration: {counted(fit.endless, 'fault')} with no known end. "
            "If those were the long ones, the mean is too low."
        )
    if fit.brief:
        yield (
            f"The rate holds {counted(fit.brief, 'fault')} of five minutes or less. "
            "For lasting faults alone, keep only the longer rows."
        )
    if fit.untimed:
        yield f"Left out of the pattern by hour, for lack of a time of day: {counted(fit.untimed, 'fault')}."
    if zero := fit.count - fit.endless - len(fit.levelled_h):
        yield f"In the rate and the mean, but not in the distribution: {counted(zero, 'fault')} of no duration."
    if unseen := np.array(LABELS["month"])[np.isnan(fit.failures["month"].raw)].tolist():
        yield f"The period leaves out {joined(unseen)}, which are taken to be average months."
    if fit.clustering > 1.5:
        yield "Faults come in bursts, as in storms. The failure tests and the rate's range allow for that."
    days = (fit.period[1] - fit.period[0]).days
    if fit.longest_lull_days > max(365, 12 * days / fit.count) or (fit.count > 10 and fit.longest_lull_days > days / 2):
        yield f"No fault is logged for {fit.longest_lull_days:,.0f} days on end. Check the period, and the years typed."


def rate_change(case: Case, kind: str, rate: float, covered: float) -> str:
    """What a log's yearly faults, on `covered` km or branches, make of a component type's rate."""
    (own, unit), types = extent(case, kind), case["component_types"]
    now = types["rate_per_km_year" if unit == "km" else "rate_per_year"][types["id"] == kind][0]
    return (
        f"The yearly rate per {'km' if unit == 'km' else 'branch'} becomes {spoken(rate / covered)}; it is now "
        f"{spoken(now)}. The case has {spoken(own)} {unit} of this type: if the log is from a larger network, enter "
        "that network's figure."
    )


def history_offer(case: Case, log: FaultLog) -> str:
    if not log.has_customers:
        return "That needs the customers affected by each fault. If the log has them, choose their column above."
    replaced = " It takes the place of the history that the case has now." if len(case["history"]) else ""
    return f"Case → History then sets the log's SAIFI and SAIDI beside the model's, and offers a calibration.{replaced}"


def load_summary(fits: MeterFits) -> str:
    fit, count = fits.total, int(fits.usable.sum())
    subject = f"The load of {counted(count, 'meter')} together" if len(fits.names) > 1 else "The load"
    return (
        f"{subject} peaks at {power(fit.peak_kw)} and averages {power(fit.average_kw)}. "
        f"Its busiest hour is {fit.busiest_hour:02d}:00 to {fit.busiest_hour + 1:02d}:00."
    )


def load_quality(fits: MeterFits) -> str:
    read, each = fits.readings, " for each meter" if len(fits.names) > 1 else ""
    gaps = f" Gaps of {spoken(read.missing_h)} h{each} are not counted as zero." if read.missing_h else ""
    return (
        f"{counted(len(fits.total.kw), 'hour')} of readings, with {counted(read.clock_changes, 'clock change')}.{gaps} "
        f"In a typical hour the profile misses them by {percent(fits.total.error)} of the mean load (root mean square)."
    )


def load_notes(fits: MeterFits) -> Iterator[str]:
    fit, reading = fits.total, fits.readings.reading
    yield from reading.notes
    if reading.left_out:
        yield "The cells that cannot be read count as gaps."
    if not fits.usable.all():
        yield f"Left out, as they lack a whole week of readings: {listed(fits.names[~fits.usable], 6)}."
    if len(fits.names) > 1 and (partial := fits.usable & (fits.coverage < 0.9)).any():
        yield (
            f"These meters miss over a tenth of the hours, and their own profiles fill in: "
            f"{listed(fits.names[partial], 6)}. If one replaced another, give both one name, or the load counts twice."
        )
    if (zero := np.mean(fit.kw == 0)) > 0.05:
        yield f"The load is zero in {percent(zero)} of the hours. If those are missing readings, leave them blank."
    if fit.unseen_months:
        yield f"No readings in {joined(fit.unseen_months)}: they get the others' mean, and the true peak may be higher."
    if fit.peak_kw > 2 * np.quantile(fit.kw, 0.999, method="lower"):
        yield "The peak is over twice as high as nearly every other hour. Check that it is no faulty reading."


def loads_effect(fit: FittedLoads) -> str:
    """What putting some meters into a case would change."""
    changes = []
    if fit.points:
        changes.append(f"the peak and average of {counted(len({each.point for each in fit.points}), 'delivery point')}")
    if fit.profiles:
        changes.append(f"the load profile of every point in {listed(fit.profiles, 6)}")
    if not changes:
        return "Nothing is chosen to go into the case."
    cleared = " Those sectors' own correction factors are cleared." if fit.profiles else ""
    return f"This replaces {', and '.join(changes)}.{cleared} Reference loads stay as they are."
