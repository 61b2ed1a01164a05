"""Fitted life laws in words, with what to check."""

from collections.abc import Iterator

import numpy as np

from engine.case.ageing.laws import cumulative_hazard
from engine.records.lives.fit import LawFit, LifeFit, Range, rate_range
from engine.records.lives.observed import kaplan_meier
from engine.records.lives.register import Register
from engine.views.common.formats import counted, joined, opening, spoken
from engine.views.records.sentences import law_name

_FEW = 10  # failures
_CLEARLY = 2  # in AIC
_UNLIKELY = 7  # failures expected where none is seen, which has a chance below 0.001
PARAMETERS = {
    "weibull": ("scale", "shape"),
    "normal": ("mean", "standard deviation"),
    "lognormal": ("median", "spread of the logarithm"),
    "exponential": ("mean", ""),
}


def span(ends: Range | None) -> str:
    if ends is None:
        return ""
    low, high = ends
    if low is None:
        return "unlimited" if high is None else f"up to {spoken(high)}"
    return f"{spoken(low)} or more" if high is None else f"{spoken(low)} to {spoken(high)}"


def law_line(fit: LawFit) -> str:
    (scale, shape), (scales, shapes) = PARAMETERS[fit.law], fit.ranges
    second = f", {shape} {spoken(fit.shape)} ({span(shapes)})" if shapes else ""
    return f"{opening(law_name(fit.law))}: {scale} {spoken(fit.scale)} years (95 % range {span(scales)}){second}."


def _wear(fit: LawFit) -> str:
    if fit.law != "weibull" or not (shapes := fit.ranges[1]):
        return ""
    if (shapes[0] or 0) > 1:
        return " Failures rise with age."
    return " Failures fall with age." if (shapes[1] or np.inf) < 1 else " The records do not show that they wear out."


def life_summary(fit: LifeFit) -> str:
    lives = fit.lives
    seen = f"{counted(lives.failures, 'failure')} among {counted(lives.assets, 'asset')}"
    if fit.leading is None:
        most = spoken(rate_range(lives)[1])
        return f"{seen}, so no law can be fitted. So far, the rate is below {most} for each asset and year."
    life = f"a mean life of {spoken(fit.leading.mean_life)} years by the {law_name(fit.leading.law)} law"
    return f"{seen} give {life}.{_wear(fit.leading)}"


def ranking(fit: LifeFit) -> str:
    if len(fit.laws) < 2:
        return ""
    best, *others = fit.laws.values()
    close = [law_name(each.law) for each in others if each.aic - best.aic < _CLEARLY]
    rivals = f", but the records cannot tell it from the {joined(close)}" if close else ", clearly"
    return f"The {law_name(best.law)} law fits best by AIC{rivals}."


def survival_note(fit: LifeFit) -> str:
    start = kaplan_meier(fit.lives)[0][0]
    late = f" The records say too little of younger assets, so all curves start at {spoken(start)} years."
    return f"The steps are the register's own survival (Kaplan-Meier). {ranking(fit)}{late if start else ''}"


def _silent_years(register: Register, kind: str, law: LawFit) -> Iterator[str]:
    """A long stretch without failures at either end of the records suggests that they were not kept then."""
    lives, born = law.lives, register.born[register.rows_of(kind)]
    if np.isnan(born).any():
        return
    years = np.floor((born + lives.exit)[lives.failed])
    first, last = (np.clip(edge - born, lives.entry, lives.exit) for edge in (years.min(), years.max() + 1))
    for young, old, when, advice in (
        (lives.entry, first, f"before {years.min():.0f}", "began later"),
        (last, lives.exit, f"after {years.max():.0f}", "ended sooner"),
    ):
        hazard = cumulative_hazard(law.law, np.stack([young, old]), law.scale, law.shape)
        if (expected := float(lives.count @ (hazard[1] - hazard[0]))) > _UNLIKELY:
            yield (
                f"No failure is recorded {when}, where the law expects about {expected:,.0f}. If records {advice} "
                "than was said, lives look too long: correct the year."
            )


def fit_notes(register: Register, kind: str, fit: LifeFit) -> Iterator[str]:
    """What to know about the fit to one of a register's types, or with "" to all of them."""
    lives, law = fit.lives, fit.leading
    if law is None:
        return
    if not kind and len(register.kinds) > 1:
        yield f"The fit to all assets mixes {len(register.kinds)} types. Use each type's own law."
    if len(lives.failure_ages[0]) < 2:
        yield "Only the exponential law is fitted: the others need failures at two or more different ages."
    elif lives.failures < _FEW:
        yield f"With only {lives.failures} failures, the laws and their ranges are rough."
    if fit.unbounded:
        yield f"Not fitted, as no parameters suit these lives best: the {joined(map(law_name, fit.unbounded))} law."
    if lives.failed.all():
        yield "Every asset here has failed. If others are still in service, add them, or lives look far too short."
    elif removed := int(lives.count[register.removed[register.rows_of(kind)]].sum()):
        yield (
            f"{counted(removed, 'asset')} left service without failing. Removals for poor condition make lives look "
            "longer than they are; count those as failures to see by how much."
        )
    elif np.isnan(register.born).any():
        yield "If any asset that did not fail was removed for poor condition, lives look longer than they are."
    if law.mean_life > lives.exit.max():
        yield f"The mean life is an extrapolation: no asset was seen beyond {spoken(lives.exit.max())} years."
    if law.aic - (best := next(iter(fit.laws.values()))).aic >= _CLEARLY and best.shape is not None:
        yield f"The {law_name(best.law)} law fits clearly better, and gives a mean of {spoken(best.mean_life)} years."
    yield from _silent_years(register, kind, law)


def register_notes(register: Register, fits: dict[str, LifeFit]) -> list[str]:
    """For all the `fits`, which are by type."""
    notes = [*register.reading.notes]
    for kind, fit in fits.items():
        own = list(fit_notes(register, kind, fit))
        notes += [f"{kind}: {note}" for note in own] if kind else own[: 1 if len(fits) > 1 else None]
    return notes
