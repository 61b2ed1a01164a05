"""The names of the indices that a log is compared by."""

NAMES = {
    "saifi": "SAIFI",
    "saidi_h": "SAIDI",
    "caidi_h": "CAIDI",
    "maifi": "MAIFI",
    "saifi_normal": "SAIFI without major event days",
    "saidi_normal_h": "SAIDI without major event days",
    "caidi_normal_h": "CAIDI without major event days",
    "maifi_normal": "MAIFI without major event days",
    "saifi_planned": "Planned SAIFI",
    "saidi_planned_h": "Planned SAIDI",
}
ALL_DAYS = ("saifi", "saidi_h", "caidi_h", "maifi")
NORMAL_DAYS = ("saifi_normal", "saidi_normal_h", "caidi_normal_h", "maifi_normal")
SIDES = {"below": "Below", "within": "Within", "above": "Above", "not judged": "Not judged"}


def unit_of(key: str) -> str:
    if key.startswith("caidi"):
        return "h"
    return "h a year" if key.endswith("_h") else "a year"


def keys_of(normal: bool) -> tuple[str, ...]:
    """SAIFI, SAIDI, CAIDI and MAIFI, with or without major event days."""
    return NORMAL_DAYS if normal else ALL_DAYS
