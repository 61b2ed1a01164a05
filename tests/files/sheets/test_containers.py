"""Limits, and archives that are not what they seem."""

import struct
import tracemalloc
import zipfile

import pytest

from engine.files.sheets.limits import ReadLimits
from engine.files.sheets.sheet import ReadOptions
from tests.files.forms import CLEAN, FORMS, as_csv, as_xlsx, refused, zipped

SMALL = ReadOptions(limits=ReadLimits(upload_mb=1, unpacked_mb=1, files=5))


def test_the_upload_limit():
    assert "limit is 1 MB" in str(refused([("events.csv", b"x" * 2_000_000)], SMALL))


@pytest.mark.parametrize("form", FORMS)
def test_the_row_limit(form):
    assert "limit is 2." in str(refused(FORMS[form](CLEAN), ReadOptions(limits=ReadLimits(rows=2))))


def test_the_unpacked_limit_is_on_all_archives_together():
    assert "unpacks to" in str(refused(zipped([("events.csv", b"x" * 2_000_000)]), SMALL))
    ((_, book),) = as_xlsx({"notes": [[f"{n}" + "x" * 30_000] for n in range(20)]})
    assert "unpacks to" in str(refused(zipped([("a.xlsx", book), ("b.xlsx", book)]), SMALL))


def test_a_zip_that_understates_its_size_is_not_unpacked():
    ((name, data),) = zipped([("events.csv", bytes(30_000_000))])
    data = data.replace(struct.pack("<I", 30_000_000), struct.pack("<I", 100))
    tracemalloc.start()
    message = str(refused([(name, data)], SMALL))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert "damaged" in message
    assert peak < 5_000_000


def test_zips_that_are_refused():
    assert "zip inside a zip" in str(refused(zipped(zipped(as_csv(CLEAN)))))
    assert "bzip2" in str(refused(zipped(as_csv(CLEAN), zipfile.ZIP_BZIP2)))
    assert "more than 5 files" in str(refused(zipped([(f"{n}.csv", b"") for n in range(6)]), SMALL))
