"""The address at which the manual shows the pandapower importer. Its code is in `importers/pandapower`."""

import sys

from engine.files.importers.pandapower import assumptions, convert, grid, saved
from engine.files.sheets.sheet import ReadLimits

for _module in (assumptions, convert, grid, saved):
    sys.modules[f"{__name__}.{_module.__name__.rpartition('.')[2]}"] = _module

for _module in (convert, saved):
    vars(_module)["Limits"] = ReadLimits  # the released name for the type of their readers' `limits`
