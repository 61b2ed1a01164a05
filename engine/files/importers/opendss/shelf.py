"""The files that a script may refer to: those given, and those near a script that was named on this computer."""

import posixpath
import re
from collections.abc import Sequence
from pathlib import Path, PurePosixPath

from engine.case.problems import refusal
from engine.files.importers.draft import ImportOptions
from engine.files.sheets.containers import File
from engine.files.sheets.text_encoding import as_utf8


def is_script(name: str) -> bool:
    return name.lower().endswith(".dss")


def is_absolute(reference: str) -> bool:
    return bool(re.match(r"[/\\~]|[A-Za-z]+:", reference))


def joined(folder: str, reference: str) -> str:
    return posixpath.normpath(posixpath.join(folder, reference.replace("\\", "/")))


class Shelf:
    """Names are relative paths, found whatever their letter case, as on Windows.

    From the disk come only files in the named folder's tree, and .dss files in the folder just above it.
    """

    def __init__(self, files: Sequence[File], options: ImportOptions) -> None:
        self._options, self._folder, path = options.read, None, options.path
        if path and path.is_dir():
            self._folder = path.resolve()
        elif path and is_script(path.name) and len(files) == 1:
            self._folder, files = path.resolve().parent, [(path.name, files[0][1])]
        self._data = {joined("", name): data for name, data in files}
        self.given = list(self._data)
        self._folded = {name.lower(): name for name in self.given}

    def text(self, name: str) -> str:
        return as_utf8(name, self._data[name], self._options.encoding)[0].decode("utf-8-sig")

    def find(self, name: str) -> str | None:
        return name if name in self._data else self._folded.get(name.lower()) or self._fetched(name)

    def namesakes(self, reference: str) -> list[str]:
        """The given files of that name, in any folder."""
        wanted = posixpath.basename(joined("", reference)).lower()
        return [name for name in self.given if posixpath.basename(name).lower() == wanted]

    def beside(self, name: str) -> list[str]:
        folder = posixpath.dirname(name)
        names = {each for each in self.given if posixpath.dirname(each) == folder}
        if self._folder and not folder:
            names |= {each.name for each in _entries(self._folder)}
        return sorted(names)

    def _fetched(self, name: str) -> str | None:
        parts = PurePosixPath(name).parts
        if not self._folder or is_absolute(name) or not parts:
            return None
        if parts[0] == ".." and (len(parts) != 2 or not is_script(name)):
            return None
        path, limits = self._folder, self._options.limits
        for part in parts:
            alike = sorted(each.name for each in _entries(path) if each.name.lower() == part.lower())
            path = path / (part if part in alike or not alike else alike[0])
        try:
            real = path.resolve()  # a link must not lead farther than a path may
            above = real.parent == self._folder.parent and is_script(real.name)
            if not (real.is_relative_to(self._folder) or above) or not real.is_file():
                return None
            if len(self._data) >= limits.files:
                raise refusal(f"The scripts refer to more than {limits.files} files. Join some of them.", name)
            limits.check_upload(sum(map(len, self._data.values())) + real.stat().st_size, name)
            self._data[name] = real.read_bytes()
        except (OSError, RuntimeError):  # the latter for a loop of links
            raise refusal("This cannot be read. Check that you may open it.", name) from None
        self._folded[name.lower()] = name
        return name


def _entries(folder: Path) -> list[Path]:
    try:
        return list(folder.iterdir())
    except OSError:
        return []
