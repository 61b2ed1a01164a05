"""Profiles from the visitor's own records."""

from pages.common import controls
from pages.sections.profiles.records import faults, lives, meters

_KINDS = {"Fault log": faults.draw, "Meter readings": meters.draw, "Asset register": lives.draw}


def draw() -> None:
    _KINDS[controls.switch("Kind of record", list(_KINDS), "records kind")]()
