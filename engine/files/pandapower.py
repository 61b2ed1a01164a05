"""The address at which the manual shows the pandapower importer. Its code is in `importers/pandapower`."""

import sys

from engine.files.importers.pandapower import assumptions, convert, grid, saved

for _module in (assumptions, convert, grid, saved):
    sys.modules[f"{__name__}.{_module.__name__.rpartition('.')[2]}"] = _module
