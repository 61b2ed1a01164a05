"""The address at which the manual shows the pandapower importer. Its code is in `importers/pandapower`."""

import sys

from engine.files.importers import assumptions
from engine.files.importers.pandapower import convert, grid, saved
from engine.files.sheets.limits import ReadLimits

for _module in (assumptions, convert, grid, saved):
    sys.modules[f"{__name__}.{_module.__name__.rpartition('.')[2]}"] = _module

# The names under which these classes were released.
vars(convert).update(Grid=grid.NetworkTables, Limits=ReadLimits)
vars(grid).update(Elements=saved.ElementTable, Grid=grid.NetworkTables)
vars(saved).update(Elements=saved.ElementTable, Limits=ReadLimits)
