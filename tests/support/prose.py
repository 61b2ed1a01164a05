"""Figures that nobody would say aloud."""

import re

_FAULTS = (
    r"(?<![\d,.])0\.\d+ (?:million|billion|[MG]Wh?)\b",  # 0.0355 million
    r"\d\.\d*0 (?:million|billion|times|years|hours|[kMG]Wh?|h)\b",  # 2.90 times
    r"one in \d+\.\d+",
    r"(?:[2-9]|\d\d)\.\d\d+ times the",
    r"\b(?:nan|inf)\b|\de[+-]\d",
    r"methods agree\.",
)


def stumbles(text):
    return re.findall("|".join(_FAULTS), text)
