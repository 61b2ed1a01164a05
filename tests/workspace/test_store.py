import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest

from engine import CaseError, Scenario, load_case, sample_names
from engine.methods.simulation.run import Effort
from engine.workspace.drafts import with_draft
from engine.workspace.encoding import Workspace
from engine.workspace.store import Store
from engine.workspace.study import Study


def one(study):
    return Workspace({"own": study}, "own")


@pytest.fixture
def study():
    return Study(load_case("industrial_customer"))


def sql(store, statement):
    with closing(sqlite3.connect(store.path)) as database:
        return database.execute(statement).fetchall()


def test_everything_comes_back(tmp_path):
    sliders = Scenario().set("cost", 1 / 3).set("distribution", "gamma", "duration")
    name = "'); DROP TABLE workspaces; -- =SUM(A1) æ"
    studies = {
        key: Study(load_case(key).with_setting("name", name), method="fuzzy", effort=Effort(500, 7)).with_sliders(
            sliders
        )
        for key in sample_names()
    }
    workspace = Workspace(studies | {"stavanger": studies["stavanger"].saved_as("Mine")}, "stavanger")
    receipt = Store(tmp_path).save(workspace)
    assert Store(tmp_path).load(receipt.id) == (workspace, receipt)
    assert len(receipt.id) >= 32


def test_an_unfinished_edit_is_kept(tmp_path, study):
    drafted = with_draft(study, study.case["delivery_points"].assigned(0, "peak_kw", -1))
    loaded = Store(tmp_path).load(Store(tmp_path).save(one(drafted)).id)[0].studies["own"]
    assert (loaded.case, loaded.drafts[0]["peak_kw"].tolist()) == (study.case, [-1])


def test_a_stale_tab_saves_a_copy(tmp_path, study):
    store = Store(tmp_path)
    opened = store.save(one(study))
    first = store.save(one(replace(study, method="fuzzy")), opened)
    second = store.save(one(replace(study, method="traditional")), opened)
    assert first.id == opened.id != second.id
    assert [store.load(each.id)[0].studies["own"].method for each in (first, second)] == ["fuzzy", "traditional"]


def test_a_frozen_copy_never_changes(tmp_path, study):
    store = Store(tmp_path)
    shared = store.save(one(study), frozen=True)
    assert store.save(one(study.saved_as("Theirs")), replace(shared, frozen=False)).id != shared.id
    assert store.load(shared.id)[0] == one(study)


def test_tables_that_nobody_uses_are_dropped(tmp_path, study):
    store = Store(tmp_path)
    receipt = store.save(one(study))
    count = sql(store, "SELECT count(*) FROM tables")
    store.save(one(study.with_case(study.case.with_setting("name", "Other"))), receipt)
    assert sql(store, "SELECT count(*) FROM tables") == count


def test_refusals_say_why(tmp_path, study):
    store = Store(tmp_path)
    receipt = store.save(one(study))
    with pytest.raises(CaseError, match="no workspace"):
        store.load("%")
    sql(store, "PRAGMA user_version = 2")
    with pytest.raises(CaseError, match=r"version 2.*Upgrade"):
        store.load(receipt.id)
    store.path.write_bytes(b"not a database" * 100)
    with pytest.raises(CaseError, match="Download your case"):
        store.save(one(study))


def test_a_very_long_text_comes_back_whole(study, tmp_path):
    store, long = Store(tmp_path), study.with_case(study.case.with_setting("description", "x" * 40_000))
    assert store.load(store.save(Workspace({"own": long}, "own")).id)[0].studies["own"] == long
