import random
import sqlite3
from contextlib import closing

import pytest

from engine import CaseError, load_case
from engine.workspace.encoding import Workspace
from engine.workspace.settings import Hosting
from engine.workspace.store import Store
from engine.workspace.study import Study

CASE = load_case("industrial_customer")


def weighing(size, seed=0):
    return Workspace(
        {"own": Study(CASE.with_setting("description", random.Random(seed).randbytes(size // 2).hex()))}, "own"
    )


def sql(store, statement):
    with closing(sqlite3.connect(store.path, isolation_level=None)) as database:
        return database.execute(statement).fetchall()


def test_use_renews_a_workspace_and_disuse_deletes_it_with_its_tables(tmp_path):
    store = Store(tmp_path, Hosting(keep_days=7))
    saved = store.save(weighing(10)).id
    for _ in range(2):
        sql(store, "UPDATE workspaces SET used = used - 6 * 86400")
        assert store.load(saved)[0] == weighing(10)
    sql(store, "UPDATE workspaces SET used = used - 8 * 86400")
    with pytest.raises(CaseError, match="expired"):
        store.load(saved)
    assert sql(store, "SELECT digest FROM tables") == []


def test_a_full_store_drops_what_was_used_longest_ago(tmp_path):
    store = Store(tmp_path, Hosting(store_mb=1))
    saved = [store.save(weighing(60_000, seed)).id for seed in range(25)]
    held = [store.holds(each) for each in saved]
    assert held == sorted(held) and 10 <= sum(held) <= 16
    assert store.path.stat().st_size <= 1_010_000
    with pytest.raises(CaseError, match=r"up to 0\.1 MB"):
        store.save(weighing(900_000))
    assert [store.holds(each) for each in saved] == held


def test_it_lists_nothing(tmp_path):
    with pytest.raises(CaseError, match="lists no workspaces"):
        Store(tmp_path, Hosting()).recent()
