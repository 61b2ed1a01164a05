"""From a path or from uploaded files to sheets. A file's content, not its ending, says what it is."""

import io
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath

from engine.case.problems import CaseError, Problem, refusal
from engine.files.disk import refuse_half_saved
from engine.files.headers import table_named
from engine.files.sheets.delimited import read_csv
from engine.files.sheets.limits import ReadLimits
from engine.files.sheets.report_mark import is_report
from engine.files.sheets.sheet import ReadOptions, Sheet
from engine.files.sheets.survey import member_bytes
from engine.files.sheets.workbook import XLS_SIGNATURE, read_workbook

File = tuple[str, bytes]  # (name, content)

ENDINGS = ("csv", "tsv", "txt", "xlsx", "xlsm", "xls", "ods", "zip")
_ENCRYPTED = 1  # among a zip member's flags
_ZIP_FAULTS = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    NotImplementedError,
    OSError,
    RuntimeError,
    ValueError,
    OverflowError,
)


def _path(name: str) -> PurePosixPath:
    return PurePosixPath(name.replace("\\", "/"))


def is_litter(name: str) -> bool:
    """Whether a file is one that an operating system or Excel leaves beside the user's own."""
    path = _path(name)
    hidden = any(part.startswith((".", "~$", "__MACOSX")) and part != ".." for part in path.parts)
    return hidden or path.name.lower() in ("thumbs.db", "desktop.ini")


def _is_readable(name: str) -> bool:
    return _path(name).suffix.lower().lstrip(".") in ENDINGS


def case_paths(folder: Path) -> list[Path]:
    """The files that are read when a folder is opened."""
    named = (each for each in folder.iterdir() if _is_readable(each.name) and not is_litter(each.name))
    return sorted(each for each in named if each.is_file())


def files_at(path: Path, limits: ReadLimits) -> list[File]:
    """The file at a path, or the files in a folder."""
    try:
        wanted = [path]
        if path.is_dir():
            refuse_half_saved(path)
            wanted = case_paths(path)
        limits.check_upload(sum(each.stat().st_size for each in wanted), path.name)
        return [(each.name, each.read_bytes()) for each in wanted]
    except OSError as error:
        raise refusal(f"This cannot be read: {error.strerror}.", str(path)) from error


@dataclass
class _Reading:
    """What all the files have taken so far, as the limits on unpacked bytes and on cells are on their sum."""

    options: ReadOptions
    unpacked: int = 0

    def counted(self, sheet: Sheet) -> Sheet:
        self.options = replace(self.options, limits=self.options.limits.after(len(sheet), len(sheet.columns)))
        return sheet


def is_zip(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


@contextmanager
def opened_zip(name: str, data: bytes) -> Iterator[zipfile.ZipFile]:
    """A zip that is safe to unpack. Damage that shows while it is open is refused too."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if any(member.flag_bits & _ENCRYPTED for member in archive.infolist()):
                raise refusal("This zip has a password. Zip the files again with none.", name)
            if any(member.compress_type in (zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA) for member in archive.infolist()):
                # Python unpacks these with no bound, whatever size they declare.
                raise refusal("This zip uses bzip2 or LZMA. Zip it again the ordinary way (Deflate).", name)
            yield archive
    except CaseError:
        raise
    except _ZIP_FAULTS as error:
        raise refusal("This file is damaged. Save or zip it again.", name) from error


def is_workbook_zip(archive: zipfile.ZipFile) -> bool:
    return bool({"xl/workbook.xml", "content.xml"} & set(archive.namelist()))


def own_members(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    return [each for each in archive.infolist() if not each.is_dir() and not is_litter(each.filename)]


def _unzipped(name: str, data: bytes, reading: _Reading, nested: bool) -> Iterator[Sheet | Problem]:
    limits = reading.options.limits
    with opened_zip(name, data) as archive:
        reading.unpacked += sum(member.file_size for member in archive.infolist())
        limits.check_unpacked(reading.unpacked, name)
        members = [] if (is_workbook := is_workbook_zip(archive)) else own_members(archive)
        if len(members) > limits.files:
            raise refusal(f"This holds more than {limits.files} files. Zip the case's tables alone.", name)
        if nested and not is_workbook:
            raise refusal("This is a zip inside a zip. Unpack it first.", name)
        files = [(each.filename, member_bytes(archive, each)) for each in members if _is_readable(each.filename)]
    if is_workbook:
        yield from map(reading.counted, read_workbook(name, data, limits))
    else:
        yield from _sheets(files, reading, nested=True)


def read_sheets(files: Iterable[File], options: ReadOptions) -> Iterator[Sheet | Problem]:
    """Every sheet in some files, and a problem for each file that cannot be read."""
    return _sheets(files, _Reading(options), nested=False)


def _stray_reports(files: list[File]) -> list[File]:
    """The reports that lie beside a case's own files. Alone, a report opens as the case that it encloses."""
    reports = [file for file in files if is_report(file[1])]
    others = (file for file in files if file not in reports)
    has_case = any(table_named(_path(name).stem) or data.startswith((b"PK", XLS_SIGNATURE)) for name, data in others)
    return reports if reports and has_case else []


def _sheets(files: Iterable[File], reading: _Reading, nested: bool) -> Iterator[Sheet | Problem]:
    files = list(files)
    reports = _stray_reports(files)
    for name, data in files:
        try:
            if (name, data) in reports:
                yield Problem(name, "This is a report, so the copy of a case in it was left out.", warning=True)
            elif is_zip(data):
                yield from _unzipped(name, data, reading, nested)
            elif data.startswith(XLS_SIGNATURE) or _path(name).suffix.lower() in (".xlsx", ".xlsm", ".ods"):
                yield from map(reading.counted, read_workbook(name, data, reading.options.limits))
            elif name.lower().endswith(".zip"):
                raise refusal("This is not a zip file, or it is damaged. Zip the tables again.", name)
            else:
                yield reading.counted(read_csv(_path(name).name, data, reading.options))
        except CaseError as error:
            yield from error.problems
