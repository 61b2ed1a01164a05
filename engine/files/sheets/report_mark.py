"""Telling a report's workbook, which encloses a copy of its case, from the case's own files."""

import io
import zipfile

RESULT_MARK = "» "  # begins the name of a report's sheet of results
SUMMARY = "Summary"  # the first of them


def is_report(data: bytes) -> bool:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            member = archive.getinfo("xl/workbook.xml")
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # others unpack with no bound
                return False
            with archive.open(member) as book:
                return f'name="{RESULT_MARK}{SUMMARY}"'.encode() in book.read(50_000)
    except Exception:  # what is wrong with it is told when it is read
        return False
