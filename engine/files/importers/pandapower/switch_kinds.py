"""Which of pandapower's switches trip on a fault."""

import re
from typing import Any

import numpy as np

from engine.arrays import Array, texts
from engine.case.problems import refusal
from engine.files.importers.pandapower.saved import Saved, unwrapped

# By the first word of the type, as the protection module writes CB_DTOC, CB_IDMT and CB_IDTOC.
_BY_TYPE = {"cb": "breaker", "fuse": "fuse", "ls": "disconnector", "lbs": "disconnector", "ds": "disconnector"}
_BY_DEVICE = {"OCRelay": "breaker", "Fuse": "fuse"}


def _device(cell: Any) -> tuple[int, str]:
    """(index of the switch, its kind) for an object of the protection table, which is read as plain data."""
    return int(unwrapped(unwrapped(cell)["switch_index"])), _BY_DEVICE.get(cell["_class"], "")


def switch_kinds(saved: Saved) -> tuple[Array, Array]:
    """(each switch's kind, whether that is a guess). A relay or fuse in service overrules the switch's own type."""
    switches, devices = saved["switch"], saved["protection"]
    try:
        guarded = dict(map(_device, devices.take(devices.flags("in_service", True)).columns.get("object", ())))
    except (ValueError, TypeError, KeyError, OverflowError, RecursionError):
        raise refusal("A device does not name its switch. Create it again in pandapower.", "protection") from None
    typed = (_BY_TYPE.get(re.split(r"[ _-]", word.casefold())[0], "") for word in switches.words("type"))
    kinds = texts([guarded.get(index) or kind for index, kind in zip(switches.index, typed, strict=True)])
    return np.where(kinds == "", "disconnector", kinds), kinds == ""
