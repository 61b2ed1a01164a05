"""A fit to records in words, with what to check."""

from collections.abc import Iterator, Mapping

import numpy as np

from engine.case.demand.profiles import LABELS
from engine.case.problems import listed
from engine.records.durations import FEWEST
from engine.records.fault_fit import FaultFit
from engine.records.fault_log import FaultLog
from engine.records.load_fit import LoadFit
from engine.records.shrinkage import AxisFit
from engine.views.common.formats import counted, digits, joined, percent, power


def law_name(name: str) -> str:
    return name.replace("weibull", "Weibull")


def fault_summary(fit: FaultFit) -> str:
    low, high = fit.rate_range
    return (
        f"{counted(fit.count, 'fault')} from {fit.period[0]} to {fit.period[1]}: {digits(fit.rate)} a year "
        f"(95 % range {digits(low)} to {digits(high)}), lasting {digits(fit.mean_h)} h on average."
    )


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


def fault_notes(log: FaultLog, fit: FaultFit) -> Iterator[str]:
    if log.left_out:
        yield "The rows left out are not counted, so the rate is too low if they were real faults."
    if len(log.repeated):
        yield f"These rows repeat an earlier one and are counted again: {listed(log.repeated)}. Remove any copies."
    if fit.outside:
        yield f"Not counted, as outside the period: {counted(fit.outside, 'fault')}."
    if fit.untimed:
        yield f"Left out of the pattern by hour, for lack of a time of day: {counted(fit.untimed, 'fault')}."
    if zero := fit.count - len(fit.levelled_h):
        yield f"In the rate and the mean, but not in the distribution: {counted(zero, 'fault')} of no duration."
    if unseen := np.array(LABELS["month"])[np.isnan(fit.failures["month"].raw)].tolist():
        yield f"The period leaves out {joined(unseen)}, which are taken to be average months."
    if fit.clustering > 1.5:
        yield "Faults come in bursts, as in storms. The failure tests and the rate's range allow for that."
    days = (fit.period[1] - fit.period[0]).days
    if fit.longest_lull_days > max(365, 12 * days / fit.count) or (fit.count > 10 and fit.longest_lull_days > days / 2):
        yield f"No fault is logged for {fit.longest_lull_days:,.0f} days on end. Check the period, and the years typed."


def load_summary(fit: LoadFit) -> str:
    return (
        f"The load peaks at {power(fit.peak_kw)} and averages {power(fit.average_kw)}. In a typical hour the profile "
        f"misses the meter by {percent(fit.error)} of the mean load (root mean square)."
    )


def how_read(fit: LoadFit) -> str:
    """How the file was read."""
    read = fit.readings
    gaps = f"Gaps of {read.missing_h:,g} h in all are left out, not counted as zero." if read.missing_h else ""
    return (
        f"{counted(len(read.kw), 'hour')} of readings in {read.unit}, {read.step_s // 60} minutes apart and stamped at "
        f"the {read.stamp} of the interval, with {counted(read.clock_changes, 'clock change')}. {gaps}"
    )


def load_notes(fit: LoadFit) -> Iterator[str]:
    if len(fit.readings.blank_rows):
        yield f"These rows have no reading and count as gaps: {listed(fit.readings.blank_rows)}."
    if fit.unseen_months:
        yield f"No readings in {joined(fit.unseen_months)}: they get the others' mean, and the true peak may be higher."
    if fit.peak_kw > 2 * np.quantile(fit.readings.kw, 0.999):
        yield "The peak is over twice as high as nearly every other hour. Check that it is no faulty reading."
