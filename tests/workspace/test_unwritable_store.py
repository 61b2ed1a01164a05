"""Saved work opens from a full or read-only folder."""

import shutil
import sqlite3
import tempfile
import time
from contextlib import closing
from pathlib import Path

import pytest

from engine import CaseError, load_case
from engine.workspace.encoding import Workspace
from engine.workspace.settings import Hosting
from engine.workspace.store import Store, StoreUnavailableError
from engine.workspace.study import Study
from tests.support.disks import full, read_only


def named(name):
    return Workspace({"own": Study(load_case("industrial_customer").with_setting("name", name))}, "own")


@pytest.fixture
def folder():
    with tempfile.TemporaryDirectory(suffix=" #?%") as name:
        yield Path(name)


@pytest.mark.parametrize("fault", [full, read_only])
@pytest.mark.parametrize("hosting", [None, Hosting()])
@pytest.mark.parametrize("left", [(), ("-wal",), ("-wal", "-shm")], ids=["closed", "log", "log and index"])
def test_the_latest_save_opens_and_saving_resumes(fault, hosting, left, folder, tmp_path):
    first, latest, live, store = named("First"), named("Latest"), Store(tmp_path), Store(folder, hosting)
    receipt = live.save(first)
    live.load(receipt.id)
    with closing(sqlite3.connect(live.path)) as other:
        if left:  # as a killed server leaves it, with the latest save only in the log
            other.execute("SELECT * FROM workspaces").fetchall()
        receipt = live.save(latest, receipt)
        for ending in ("", *left):
            shutil.copy(f"{live.path}{ending}", folder)
    with fault(folder):
        assert store.load(receipt.id) == (latest, receipt)
        assert store.holds(receipt.id) and (hosting or store.recent())
        with pytest.raises(StoreUnavailableError):
            store.save(first, receipt)
    assert store.load(receipt.id) == (latest, receipt)
    assert store.save(first, receipt).id == receipt.id


def test_what_has_expired_stays_closed(folder, monkeypatch):
    store = Store(folder, Hosting())
    receipt, later = store.save(named("Old")), time.time() + 8 * 86_400
    monkeypatch.setattr(time, "time", lambda: later)
    with full(folder), pytest.raises(CaseError, match="may have expired"):
        store.load(receipt.id)
