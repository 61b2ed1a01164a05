"""The tornado and the switching values in words."""

from collections.abc import Iterable

from engine.appraisal.sensitivity import RATE_STEP, STRENGTH_STEP, Input, Sensitivity, SwitchingValue
from engine.views.common.formats import joined, money, named, opening, spoken
from engine.views.common.labels import kind_name, kind_names
from engine.views.common.terms import INPUT_TERMS, method_name
from engine.views.investments.sentences import choice_named

_NAMES = {key: term.name for key, term in INPUT_TERMS.items()}
_NAMES |= {"discount_rate": "Discount rate", "profile_strength": "Profile strength"}
# What moves, and what its slider is a share of.
_WORDS = {
    "failure_rate": ("the failure rate", " of the case's"),
    "duration": ("the duration", " of the case's"),
    "load": ("the load", " of the case's"),
    "cost": ("the customers' cost", " of the survey's"),
    "investment": ("the investment", " of the case's"),
    "discount_rate": ("the discount rate", ""),
    "profile_strength": ("the profile strength", ""),
}


def _share(position: float) -> str:
    """With a digit more where rounding would make a small move look like none."""
    text = spoken(100 * position)
    return f"{round(100 * position, 2):g}" if text == "100" else text


def input_name(each: Input, beside: Iterable[Input] = ()) -> str:
    """`beside` are the inputs shown with it, from which it must differ."""
    target = kind_names([each.target, *(other.target for other in beside)])[each.target]
    return f"{_NAMES[each.parameter]}: {target}" if target else _NAMES[each.parameter]


def position(value: float) -> str:
    return f"{_share(value)} %"


def span(low: float, high: float) -> str:
    return f"{_share(low)}–{position(high)}"


def choice_in(found: Sensitivity, alternative: str) -> str:
    return choice_named(alternative, found.names[alternative])


def _passes(switch: SwitchingValue) -> str:
    return f"{'rises above' if switch.rising else 'falls below'} {position(switch.position)}"


def _condition(*switches: SwitchingValue) -> str:
    subject, reference = _WORDS[switches[0].input.parameter]
    leap = ", where the cost jumps" if any(each.jump for each in switches) else ""
    return f"{subject} {' or '.join(map(_passes, switches))}{reference}{leap}"


def what_decides(found: Sensitivity) -> str:
    """The assumption that decides: the one nearest to changing the choice, or else the one that moves cost most."""
    if len(found.names) == 1:
        if not found.cost.bars:
            return "No assumption moves the cost within its range."
        bar = found.cost.bars[0]
        low, high = (money(value, found.currency) for value in sorted((bar.at_low, bar.at_high)))
        subject = _WORDS[bar.input.parameter][0]
        if bar.input.target:
            subject += f" of {named(kind_name(bar.input.target))}"
        return f"{opening(subject)} matters most: it moves the yearly cost between {low} and {high}."
    best = choice_in(found, found.best)
    if not found.upsets:
        return f"No single assumption decides: {best} stays best over every range searched."
    first = found.upsets[0]
    subject, reference = _WORDS[first.input.parameter]
    change = f"{choice_in(found, first.rival)} beats {best} if it {_passes(first)}{reference}"
    if first.reach <= 1:
        return f"{opening(subject)} decides: {change}."
    return f"No assumption changes the choice within its range. {opening(subject)} comes closest: {change}."


def sensitivity_basis(found: Sensitivity, asked: str) -> str:
    """Which method and which ranges are behind the figures."""
    method = f"Each input moves alone, by the {method_name(found.method).lower()} method"
    if asked != found.method:
        method += ", which stands in here for the one that you chose"
    steps = {
        "discount_rate": f"the discount rate moves {100 * RATE_STEP:g} points",
        "profile_strength": f"the profile strength moves {100 * STRENGTH_STEP:g} points",
    }
    own = [steps[each.parameter] for each in found.inputs if each.parameter in steps]
    held = [input_name(each).lower() for each in found.inputs if each.low == each.high]
    either_way = f"; {joined(own)} either way" if own else ""
    certain = f" Taken as certain: {joined(held)}." if held else ""
    return f"{method}. The ranges are the fully plausible fuzzy ones{either_way}.{certain}"


def switching_values_of(switches: tuple[SwitchingValue, ...], each: Input) -> list[SwitchingValue]:
    return [switch for switch in switches if switch.input == each]


def switching_sentences(found: Sensitivity) -> list[str]:
    """A sentence or two for each input that has a switching value, nearest first, then one for those with none."""
    name, lines, idle = choice_in(found, found.alternative), [], []
    for each in found.inputs:
        zeros, rivals = switching_values_of(found.break_evens, each), switching_values_of(found.overtakings, each)
        parts = [f"{name} {'pays until' if found.pays else 'starts to pay if'} {_condition(*zeros)}."] if zeros else []
        for switch in rivals:
            pair = [choice_in(found, switch.rival), "it" if parts else name]
            winner, loser = pair if found.best == found.alternative else pair[::-1]
            parts.append(f"{opening(winner)} overtakes {loser} if {_condition(switch)}.")
        if parts:
            lines.append((min(switch.reach for switch in (*zeros, *rivals)), " ".join(parts)))
        if not zeros:
            idle.append(f"{input_name(each).lower()} ({span(0, each.most)})")
    verdict = "stops it paying" if found.pays else "makes it pay"
    rest = [f"No {' or '.join(idle)} in the range searched {verdict}."] if idle else []
    return [text for _, text in sorted(lines, key=lambda line: line[0])] + rest
