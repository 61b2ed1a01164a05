"""Writing files so that a failure leaves what was there before."""

import itertools
import os
import secrets
import shutil
from collections.abc import Mapping
from contextlib import ExitStack, suppress
from pathlib import Path

from engine.case.problems import refusal

_UNFINISHED = ".unfinished-save-"  # begins the name of the subfolder where old files wait while new ones move in


def refuse_half_saved(folder: Path) -> None:
    """A save that was killed, or could not be undone, leaves only some of a version's files."""
    if waiting := sorted(folder.glob(f"{_UNFINISHED}*")):
        raise refusal(
            "A save to this folder was interrupted, so tables may be missing. Save the case here again, or move the "
            f"earlier files back from the hidden subfolder {waiting[0].name} and delete that subfolder.",
            str(folder),
        )


def _discard(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


def _backup_names(folder: Path, files: Mapping[str, bytes]) -> dict[Path, Path]:
    """Unused names, with one number for all, for the files that would be replaced. None if nothing would change."""
    old = [folder / name for name in files if (folder / name).is_file()]
    if all(path.read_bytes() == files[path.name] for path in old):
        return {}
    endings = (f".{number}.bak" if number > 1 else ".bak" for number in itertools.count(1))
    ending = next(each for each in endings if not any(os.path.lexists(f"{path}{each}") for path in old))
    return {path: Path(f"{path}{ending}") for path in old}


def _exchange(folder: Path, drafts: Mapping[Path, Path]) -> None:
    """All the old files leave before a new one comes, so the folder never holds two versions."""
    waiting = folder / f"{_UNFINISHED}{secrets.token_hex(4)}"
    waiting.mkdir()
    moves = [(path, waiting / path.name) for path in drafts if os.path.lexists(path)]
    moves += [(draft, path) for path, draft in drafts.items()]
    done: list[tuple[Path, Path]] = []
    try:
        for source, target in moves:
            done.append((source, target))
            source.replace(target)
    except BaseException:
        with suppress(OSError):  # then the subfolder stays, and the folder is refused as half saved
            for source, target in reversed(done):
                if not os.path.lexists(source):
                    target.replace(source)
            waiting.rmdir()
        raise
    for each in folder.glob(f"{_UNFINISHED}*"):
        shutil.rmtree(each)


def write_files(folder: Path, files: Mapping[str, bytes], back_up: bool = False) -> list[Path]:
    """Write all the files or none. With `back_up`, those replaced are kept, and their new names returned."""
    token = secrets.token_hex(4)
    drafts = {folder / name: folder / f".{token}-{place}.part" for place, name in enumerate(files)}
    place = next(iter(drafts)) if len(drafts) == 1 else folder
    try:
        with ExitStack() as undo:
            folder.mkdir(parents=True, exist_ok=True)
            for path, draft in drafts.items():
                if path.is_dir():
                    raise refusal("This cannot be written: it is a folder. Choose another name.", str(path))
                undo.callback(_discard, draft)
                draft.write_bytes(files[path.name])
            backups = _backup_names(folder, files) if back_up else {}
            for path, backup in backups.items():
                undo.callback(_discard, backup)
                shutil.copyfile(path, backup)
                with suppress(OSError):  # some shared drives keep no permissions
                    shutil.copystat(path, backup)
            if len(drafts) == 1:
                drafts[place].replace(place)
            else:
                _exchange(folder, drafts)
            undo.pop_all()
    except OSError as error:
        place = next((path for path in drafts if str(path) in map(str, (error.filename, error.filename2))), place)
        advice = "Close any program that has it open, free some space, or save elsewhere."
        raise refusal(f"This cannot be written: {error.strerror or error}. {advice}", str(place)) from error
    return list(backups.values())
