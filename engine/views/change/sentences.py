"""What the sliders changed, and where they would change the recommendation, in words."""

import math
from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from engine.appraisal.cost_benefit import Comparison
from engine.appraisal.flips import SLIDERS, Flip, Flips
from engine.appraisal.plan.result import Plan
from engine.case.case import EXISTING
from engine.views.common.formats import counted, joined, money, named, opening
from engine.views.common.terms import method_name


class Verdict(NamedTuple):
    sentence: str
    flipped: bool = False


def _option(alternative: str, name: str, feasible: bool) -> str:
    if not feasible:
        return "no way to keep the limits"
    return "building nothing" if alternative == EXISTING else named(name)


def _recommended(comparison: Comparison) -> str:
    best = comparison.best
    return _option(best.id, best.name, best.feasible)


def _moved(new: float, old: float, currency: str) -> str:
    now, before = money(new, currency), money(old, currency)
    return f"stays at {now}" if now == before else f"{'rises' if new > old else 'falls'} from {before} to {now}"


def decision_change(now: Comparison, saved: Comparison | None, scenario: str) -> Verdict | None:
    """None while nothing is moved, or there is nothing to choose from."""
    if saved is None or len(now.alternatives) == 1:
        return None
    if (now.best.id, now.best.feasible) != (saved.best.id, saved.best.feasible):
        return Verdict(f"The recommendation flips: from {_recommended(saved)} to {_recommended(now)}.", flipped=True)
    same = f"Same recommendation as in {named(scenario)}."
    if now.best.id == EXISTING:
        return Verdict(same)
    return Verdict(f"{same} Its net present value {_moved(now.best.npv, saved.best.npv, now.currency)}.")


def plan_change(now: Plan, saved: Plan | None, scenario: str) -> Verdict | None:
    if saved is None or not now.candidates:
        return None
    new, old = (Counter(project.id for _, project in each.built) for each in (now, saved))
    new_years, old_years = (
        Counter((project.id, place) for place, year in enumerate(each.years) for project in year.projects)
        for each in (now, saved)
    )
    counts = {
        "added": (new - old).total(),
        "dropped": (old - new).total(),
        "moved to another year": (new & old).total() - (new_years & old_years).total(),
    }
    worth = f"net present value {_moved(now.npv, saved.npv, now.currency)}"
    if not any(counts.values()):
        return Verdict(f"Same plan as in {named(scenario)}. Its {worth}.")
    what = joined(f"{counted(count, 'project')} {how}" for how, count in counts.items() if count)
    spent = f"Investment {_moved(now.spent, saved.spent, now.currency)}"
    return Verdict(f"The plan changes from {named(scenario)}: {what}. {spent}, and {worth}.", flipped=True)


def _position(position: float, step: float) -> str:
    """With a digit more where rounding would name a stop of the slider, which lies on one side of the flip."""
    shown = 100 * position
    places = 1 if shown < 19.95 else 0
    stops = round(shown, places) / (100 * step)
    if math.isclose(stops, round(stops)) and round(shown, places + 1) != round(shown, places):
        places += 1
    return f"{shown:,.{places}f} %"


def _sides(flips: Flips) -> list[tuple[str, Flip]]:
    sides = (("below", flips.below), ("above", flips.above))
    step = SLIDERS[flips.parameter][1]
    return [(f"{side} {_position(flip.position, step)}", flip) for side, flip in sides if flip]


def flips_in_brief(flips: Flips) -> str:
    """Short enough to stand under a slider."""
    sides = [where for where, _ in _sides(flips)]
    if not sides:
        return "No flip on this slider"
    return f"Decision flips {sides[0]}" if len(sides) == 1 else f"Flips {sides[0]}, {sides[1]}"


def flips_in_full(flips: Flips, names: Mapping[str, str]) -> str:
    """`names` are the alternatives', by id."""
    best = _option(flips.best, names[flips.best], flips.feasible)
    found = [
        f"{opening(where)} the recommendation flips from {best} to {_option(flip.to, names[flip.to], flip.feasible)}."
        for where, flip in _sides(flips)
    ]
    if not found:
        stays = f"The recommendation stays {best}" if flips.feasible else f"There is {best}"
        found = [f"{stays} from 0 to {100 * flips.most:g} %."]
    return " ".join([*found, f"{method_name(flips.method)} method, with the other sliders where they stand."])


def stand_in(method: str, chosen: str) -> str:
    """Empty if the flips are by the chosen method."""
    return "" if method == chosen else f"Flips by the {method_name(method).lower()} method:"
