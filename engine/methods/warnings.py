"""The warnings of several solves as one list, in which none is lost and none is said twice."""

import re
from collections.abc import Iterable, Mapping, Sequence

from engine.case.problems import listed, quoted

_NAME_OR_FIGURE = re.compile(r'("[^"]*")|(?<![\w.])\d[\d,]*(?:\.\d+)?(?:e[-+]?\d+)?(?!\w)')
_WHOSE = " The figures are those of "


def _topic(warning: str) -> str:
    """What is left without the figures. Names in quotes stay as they are."""
    return _NAME_OR_FIGURE.sub(lambda found: found[1] or "#", warning.partition(_WHOSE)[0])


def added(warnings: Sequence[str], more: Iterable[str]) -> tuple[str, ...]:
    """Some warnings, and those of the others that differ from them in more than their figures."""
    found, topics = list(warnings), set(map(_topic, warnings))
    for warning in more:
        if (topic := _topic(warning)) not in topics:
            topics.add(topic)
            found.append(warning)
    return tuple(found)


def of_systems(warnings: Mapping[str, Sequence[str]]) -> tuple[str, ...]:
    """The warnings of some systems, given by their names. One that only some have says which.

    Where they differ in their figures alone, the first system's are given.
    """
    by_topic: dict[tuple[str, int], dict[str, str]] = {}
    for name, own in warnings.items():
        topics = list(map(_topic, own))
        for place, topic in enumerate(topics):
            by_topic.setdefault((topic, topics[:place].count(topic)), {})[name] = own[place]
    found = []
    for texts in by_topic.values():
        name, text = next(iter(texts.items()))
        without = [system for system in warnings if system not in texts]
        if without and len(texts) > max(len(without), 2):
            text = f"For all but {listed(map(quoted, without))}: {text}"
        elif without:
            text = f"Only for {listed(map(quoted, texts))}: {text}"
        if len(set(texts.values())) > 1:
            text = f"{text}{_WHOSE}{quoted(name)}."
        found.append(text)
    return tuple(found)
