"""The sets that give the least cost of interruptions and repairs for their investment."""

from collections.abc import Mapping

import numpy as np

from engine.appraisal.suggest.suggestion import Choice

_LEAST_PAST = 3  # plans after the best, where there are any


def frontier_of(
    investment: Mapping[Choice, float],
    cost: Mapping[Choice, float],
    best: Choice,
    past: float,
    noise: float,
    count: int,
) -> list[Choice]:
    """An even spread of about `count` of the sets tried, from none through the best to `past` times its investment.

    Costs that differ by less than `noise` are equal.
    """
    before: list[Choice] = [frozenset()]
    after = [best]
    for choice in sorted(investment, key=lambda each: (investment[each], cost[each])):
        near = len(after) <= _LEAST_PAST or investment[choice] <= past * investment[best]
        if 0 < investment[choice] < investment[best] and cost[best] + noise < cost[choice] < cost[before[-1]] - noise:
            before.append(choice)
        elif near and investment[choice] > investment[after[-1]] and cost[choice] < cost[after[-1]] - noise:
            after.append(choice)

    def spread(choices: list[Choice], most: int) -> list[Choice]:
        if len(choices) <= most:
            return choices
        spent = np.array([investment[each] for each in choices])
        return [choices[each] for each in np.unique(np.searchsorted(spent, np.linspace(spent[0], spent[-1], most)))]

    return (spread(before, count * 2 // 3) if best else []) + spread(after, max(count // 3, 2))
