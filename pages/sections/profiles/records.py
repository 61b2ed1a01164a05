"""Profiles from the visitor's own records."""

from pages.common import controls
from pages.sections.profiles import records_faults, records_meters

_KINDS = {"Fault log": records_faults.draw, "Meter readings": records_meters.draw}


def draw() -> None:
    _KINDS[controls.switch("Kind of record", list(_KINDS), "records kind")]()
