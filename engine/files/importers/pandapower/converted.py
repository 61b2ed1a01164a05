"""What the importers that go through pandapower's converters share."""

import logging
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np

from engine.case.problems import CaseError, quoted, refusal
from engine.files.importers.pandapower.convert import TABLES
from engine.files.importers.pandapower.saved import ElementTable, Saved
from engine.files.sheets.limits import ReadLimits


@contextmanager
def converting(name: str, advice: str) -> Iterator[None]:
    """A converter fails on a faulty file with any exception at all; this makes it a refusal."""
    quiet = logging.NullHandler()  # they log tables and tracebacks, which Python prints if no handler takes them
    logging.root.addHandler(quiet)
    try:
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore")
            yield
    except CaseError:
        raise
    except Exception as error:
        raise refusal(f"This cannot be converted ({type(error).__name__}: {quoted(error)}). {advice}", name) from None
    finally:
        logging.root.removeHandler(quiet)


def saved_of(name: str, net: Mapping[str, Any], limits: ReadLimits) -> Saved:
    """A network in memory as the plain data that its JSON file would give."""
    tables = {}
    for kind in (kind for kind in TABLES if kind in net):
        frame = net[kind]
        limits.check_grid(len(frame) + 1, len(frame.columns), f"{name}, {kind}")
        columns = {}
        for column, values in frame.items():
            cells = (None if blank else cell for cell, blank in zip(values.tolist(), values.isna(), strict=True))
            plain = (cell.item() if isinstance(cell, np.generic) else cell for cell in cells)
            columns[column] = np.fromiter(plain, object, len(frame))
        tables[kind] = ElementTable(kind, frame.index.to_numpy(np.int64), columns)
    return Saved(name, tables)
