"""Writing a command's OUT without losing what was there."""

from collections.abc import Callable, Mapping
from pathlib import Path

from engine.case.case import Case
from engine.case.problems import listed, refusal
from engine.cli.inputs import is_same, refuse_overwriting
from engine.cli.output import say, tell
from engine.files.disk import write_files
from engine.files.write import case_files, table_files


def save(folder: Path, files: Mapping[str, bytes], speak: Callable[[str], None] = say) -> None:
    """Write the files, keep those that they replace, and say so."""
    backups = write_files(folder, files, back_up=True)
    if len(backups) == 1:
        speak(f"Kept the earlier file as {backups[0]}")
    elif backups:
        speak(f"Kept the earlier files in {folder} as {listed([path.name for path in backups], 3)}")


def aside(line: str) -> None:
    """For a command whose standard output may hold JSON."""
    tell("Note", [line])


def _is_one_file(target: str) -> bool:
    return Path(target).suffix.lower() in (".zip", ".xlsx")


def refuse_harming(source: str, target: str) -> None:
    """Refuse a place for a case that would overwrite or spoil the case that it comes from."""
    refuse_overwriting(source, target)
    if _is_one_file(target) and is_same(source, Path(target).parent):
        message = "This is in the folder of the case, which would then hold every table twice. Save it elsewhere."
        raise refusal(message, target)


def save_as(case: Case, target: str, speak: Callable[[str], None] = say) -> None:
    save(*case_files(case, Path(target)), speak)
    if _is_one_file(target):
        warn_of_case_beside(Path(target))


def warn_of_case_beside(target: Path) -> None:
    """Every workbook and zip in a case's folder is read as a part of that case."""
    if tables := table_files(target.parent):
        found = listed([path.name for path in tables], 3)
        tell("Warning", [f"{target} lies beside {found}. Move it elsewhere before you open that folder as a case."])
