"""A save writes all of a case or nothing."""

import errno
import tempfile
from pathlib import Path

import pytest

from engine import CaseError, load_case, save_case
from engine.case.validate import validated
from engine.files.read import read_case
from engine.files.template import template_bytes
from engine.files.write import case_bytes


@pytest.fixture
def case():
    return load_case("industrial_customer")


def contents(folder):
    return {path.name: path.is_file() and path.read_bytes() for path in folder.iterdir()}


def failing(monkeypatch, method, fails):
    """Make some calls of a method of Path fail, by their count."""
    real, calls = getattr(Path, method), []

    def call(path, argument):
        calls.append(path)
        if fails(len(calls)):
            raise PermissionError(errno.EACCES, "Permission denied", str(path))
        return real(path, argument)

    monkeypatch.setattr(Path, method, call)


@pytest.mark.parametrize("method", ["write_bytes", "replace"])
def test_a_failure_at_any_step_leaves_the_folder_as_it_was(method, case, tmp_path, monkeypatch):
    save_case(case, tmp_path)
    before = contents(tmp_path)
    for step in range(1, len(before) * (2 if method == "replace" else 1) + 1):
        with monkeypatch.context() as patch, pytest.raises(CaseError, match="Close any program"):
            failing(patch, method, step.__eq__)
            save_case(case.with_setting("name", "New"), tmp_path)
        assert contents(tmp_path) == before


def test_a_save_that_cannot_be_undone_is_not_read_until_it_is_done_again(case, tmp_path, monkeypatch):
    save_case(case, tmp_path)
    with monkeypatch.context() as patch, pytest.raises(CaseError):
        failing(patch, "replace", lambda count: count > 2)
        save_case(case, tmp_path)
    with pytest.raises(CaseError, match="was interrupted"):
        load_case(tmp_path)
    save_case(case, tmp_path)
    assert load_case(tmp_path) == case


def test_a_folder_with_a_tables_name_is_left_alone(case, tmp_path):
    (tmp_path / "events.csv").mkdir()
    with pytest.raises(CaseError, match="it is a folder"):
        save_case(case, tmp_path)
    assert contents(tmp_path) == {"events.csv": False}


def test_a_table_under_another_spelling_is_not_mixed_in(case, tmp_path):
    (tmp_path / "Scenarios.txt").write_text("scenario")
    with pytest.raises(CaseError, match=r"holds Scenarios\.txt"):
        save_case(case, tmp_path)


@pytest.mark.parametrize("name", ["a.xlsm", "a.XLSB", "a.tsv", "a.pdf", "a.tar.gz"])
def test_a_files_name_does_not_become_a_folder(name, case, tmp_path):
    with pytest.raises(CaseError, match="cannot be saved as"):
        save_case(case, tmp_path / name)
    assert not contents(tmp_path)
    save_case(case, tmp_path / "plan.v2")


def test_a_workbook_needs_no_temporary_folder(case, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
    assert case_bytes(case, "xlsx") and template_bytes()


def test_no_text_is_cut_short(case):
    longest, longer = (validated(case.with_setting("description", "å" * count)) for count in (32_767, 32_768))
    assert read_case([("a.xlsx", case_bytes(longest, "xlsx"))]) == longest
    assert read_case([("a.zip", case_bytes(longer, "zip"))]) == longer
    with pytest.raises(CaseError, match=r"study, row \d+, value: .*32,767 characters.*zip"):
        case_bytes(longer, "xlsx")
