"""Workspaces in SQLite, each under an id that cannot be guessed."""

import json
import os
import secrets
import sqlite3
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from engine.case.problems import CaseError, Problem, refusal
from engine.files.sheets.limits import MEGABYTE
from engine.workspace.encoding import Workspace, document, table_bytes, workspace_from
from engine.workspace.settings import Hosting

STORE_VERSION = 1
_DAY_S = 86_400
_LARGEST_SHARE = 0.1  # of a hosted store, so that one workspace cannot push out all the others

_SCHEMA = f"""
PRAGMA auto_vacuum = FULL;
PRAGMA journal_mode = WAL;
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS workspaces (
    id TEXT PRIMARY KEY, revision INTEGER NOT NULL, frozen INTEGER NOT NULL,
    title TEXT NOT NULL, used REAL NOT NULL, document TEXT NOT NULL
);
CREATE TABLE IF NOT EXISTS tables (digest TEXT PRIMARY KEY, data BLOB NOT NULL);
CREATE TABLE IF NOT EXISTS uses (
    workspace TEXT NOT NULL REFERENCES workspaces ON DELETE CASCADE, digest TEXT NOT NULL,
    PRIMARY KEY (workspace, digest)
);
CREATE INDEX IF NOT EXISTS uses_by_digest ON uses (digest);
PRAGMA user_version = {STORE_VERSION};
COMMIT;
"""
_TABLES_USED = "SELECT digest, data FROM uses JOIN tables USING (digest) WHERE workspace = ?"


@dataclass(frozen=True)
class Receipt:
    """Where a workspace was read or saved, and at which revision. A frozen one is never written again."""

    id: str
    revision: int = 1
    frozen: bool = False


class StoreUnavailableError(CaseError):
    """The disk or the folder is at fault, so the same request may succeed later."""

    def __init__(self, error: OSError | sqlite3.Error) -> None:
        self.reason = str(error.strerror if isinstance(error, OSError) else error)
        message = f"The store of workspaces cannot be used: {self.reason}. Download your case to keep it."
        super().__init__([Problem("", message)])


def _version(database: sqlite3.Connection) -> int:
    version = database.execute("PRAGMA user_version").fetchone()[0]
    if version > STORE_VERSION:
        raise refusal(
            f"The saved workspaces have format version {version}, and this Gridworth reads up to "
            f"version {STORE_VERSION}. Upgrade Gridworth to open them; they are left untouched."
        )
    return version


@contextmanager
def _read_only(path: Path) -> Iterator[sqlite3.Connection]:
    """Read where SQLite cannot write the index to its log, which even a reader usually does."""
    log = Path(f"{path}-wal")
    try:
        # A log holds the latest saves. With no index to share, SQLite makes a private one if told that it is alone.
        unlocked = f"mode=ro&vfs={'win32' if os.name == 'nt' else 'unix'}-none"
        ways = ["mode=ro", unlocked] if log.exists() and log.stat().st_size else ["immutable=1"]
        for way in ways:
            with closing(sqlite3.connect(f"{path.absolute().as_uri()}?{way}", uri=True)) as database:
                try:
                    database.execute(f"PRAGMA locking_mode = {'EXCLUSIVE' if way == unlocked else 'NORMAL'}")
                    database.execute("BEGIN")
                    _version(database)
                except sqlite3.OperationalError:
                    if way == ways[-1]:
                        raise
                else:
                    yield database
                    return
    except (OSError, sqlite3.Error) as error:
        raise StoreUnavailableError(error) from error


def _bytes_used(database: sqlite3.Connection) -> int:
    names = ("page_count", "freelist_count", "page_size")
    pages, free, size = (database.execute(f"PRAGMA {name}").fetchone()[0] for name in names)
    return (pages - free) * size


def _delete(database: sqlite3.Connection, condition: str, value: object) -> bool:
    """Delete some workspaces, with the tables that only they use. Returns whether there were any."""
    if found := database.execute(f"DELETE FROM workspaces WHERE {condition}", [value]).rowcount:
        database.execute("DELETE FROM tables WHERE digest NOT IN (SELECT digest FROM uses)")
    return bool(found)


def _make_room(database: sqlite3.Connection, saved: str, megabytes: int) -> None:
    """Keep the store within its size by deleting the workspaces that have been unused longest."""
    query = (
        "SELECT length(document) + (SELECT total(length(data)) FROM uses JOIN tables USING (digest) "
        "WHERE workspace = id) FROM workspaces WHERE id = ?"
    )
    if database.execute(query, [saved]).fetchone()[0] > _LARGEST_SHARE * megabytes * MEGABYTE:
        raise refusal(
            f"This server keeps up to {_LARGEST_SHARE * megabytes:g} MB in a workspace. "
            "Remove a case, or download it to keep it."
        )
    oldest = "id = (SELECT id FROM workspaces WHERE id != ? ORDER BY used LIMIT 1)"
    while _bytes_used(database) > megabytes * MEGABYTE and _delete(database, oldest, saved):
        pass


class Store:
    """With `hosting`, it is bounded, its workspaces expire, and it lists none of them."""

    def __init__(self, folder: Path, hosting: Hosting | None = None) -> None:
        self.path, self.hosting = folder / "workspaces.sqlite", hosting

    @property
    def _expiry(self) -> float:
        """A workspace that was last used before this time is gone."""
        return time.time() - self.hosting.keep_days * _DAY_S if self.hosting else 0.0

    @contextmanager
    def _transaction(self) -> Iterator[sqlite3.Connection]:
        try:
            self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            if self.path.exists() and not os.access(self.path, os.W_OK):
                # SQLite would leave a read-only index beside it, which stops all saving after the file is mended.
                raise sqlite3.OperationalError("its file is read-only")
            with closing(sqlite3.connect(self.path, timeout=30, isolation_level=None)) as database:
                if not _version(database):
                    database.executescript(_SCHEMA)
                database.execute("PRAGMA foreign_keys = ON")
                database.execute("PRAGMA synchronous = NORMAL")  # with WAL, a killed server loses nothing
                if self.hosting:
                    database.execute("PRAGMA secure_delete = ON")
                    database.execute("CREATE INDEX IF NOT EXISTS workspaces_by_use ON workspaces (used)")
                    database.execute("BEGIN IMMEDIATE")
                    with database:
                        _delete(database, "used < ?", self._expiry)
                database.execute("BEGIN IMMEDIATE")
                with database:
                    yield database
        except (OSError, sqlite3.Error) as error:
            raise StoreUnavailableError(error) from error

    @contextmanager
    def _reading(self) -> Iterator[sqlite3.Connection]:
        """For queries, which must also work on a full disk and in a read-only folder."""
        with ExitStack() as stack:
            try:
                database = stack.enter_context(self._transaction())
            except StoreUnavailableError:
                if not os.path.exists(self.path):  # noqa: PTH110 - it never raises
                    raise
                database = stack.enter_context(_read_only(self.path))
            yield database

    def save(self, workspace: Workspace, last: Receipt | None = None, frozen: bool = False) -> Receipt:
        """Save over the revision last seen. If another has saved since, or it is frozen, save under a new id."""
        tables = workspace.tables()
        title = ", ".join(study.case.name for study in workspace.studies.values())[:200]
        row = {"title": title, "used": time.time(), "document": json.dumps(document(workspace))}
        with self._transaction() as database:
            update = (
                "UPDATE workspaces SET revision = revision + 1, title = :title, used = :used, document = :document "
                "WHERE id = :id AND revision = :revision AND NOT frozen"
            )
            if last and database.execute(update, row | vars(last)).rowcount:
                receipt = Receipt(last.id, last.revision + 1)
            else:
                receipt = Receipt(secrets.token_urlsafe(24), frozen=frozen)
                insert = "INSERT INTO workspaces VALUES (:id, :revision, :frozen, :title, :used, :document)"
                database.execute(insert, row | vars(receipt))
            before = {
                digest for (digest,) in database.execute("SELECT digest FROM uses WHERE workspace = ?", [receipt.id])
            }
            for digest in tables.keys() - before:
                database.execute("INSERT INTO uses VALUES (?, ?)", [receipt.id, digest])
                if not database.execute("SELECT 1 FROM tables WHERE digest = ?", [digest]).fetchone():
                    database.execute("INSERT INTO tables VALUES (?, ?)", [digest, table_bytes(tables[digest])])
            for digest in before - tables.keys():
                database.execute("DELETE FROM uses WHERE workspace = ? AND digest = ?", [receipt.id, digest])
                unused = "DELETE FROM tables WHERE digest = ? AND NOT EXISTS (SELECT 1 FROM uses WHERE digest = ?)"
                database.execute(unused, [digest, digest])
            if self.hosting:
                _make_room(database, receipt.id, self.hosting.store_mb)
        return receipt

    def touch(self, identifier: str) -> None:
        """Note that a workspace is in use. As that is a write, it fails when a save would."""
        with self._transaction() as database:
            database.execute("UPDATE workspaces SET used = ? WHERE id = ?", [time.time(), identifier])

    def adopt(self, other: "Store") -> int:
        """Copy the workspaces that only another store has, and return how many. That store is not changed."""
        with _read_only(other.path) as source, self._transaction() as database:
            rows = source.execute("SELECT * FROM workspaces WHERE used >= ?", [self._expiry]).fetchall()
            insert = "INSERT OR IGNORE INTO workspaces VALUES (?, ?, ?, ?, ?, ?)"
            added = [row[0] for row in rows if database.execute(insert, row).rowcount]
            for identifier in added:
                for digest, data in source.execute(_TABLES_USED, [identifier]):
                    database.execute("INSERT INTO uses VALUES (?, ?)", [identifier, digest])
                    database.execute("INSERT OR IGNORE INTO tables VALUES (?, ?)", [digest, data])
        return len(added)

    def holds(self, identifier: str) -> bool:
        with self._reading() as database:
            query = "SELECT 1 FROM workspaces WHERE id = ? AND used >= ?"
            return bool(database.execute(query, [identifier, self._expiry]).fetchone())

    def load(self, identifier: str) -> tuple[Workspace, Receipt]:
        with suppress(StoreUnavailableError):
            self.touch(identifier)
        with self._reading() as database:
            query = "SELECT revision, frozen, document FROM workspaces WHERE id = ? AND used >= ?"
            if not (row := database.execute(query, [identifier, self._expiry]).fetchone()):
                cause = "It may have expired, or not have been" if self.hosting else "Check that it was"
                raise refusal(f"This link leads to no workspace on this server. {cause} copied whole.")
            tables = dict(database.execute(_TABLES_USED, [identifier]))
        return workspace_from(json.loads(row[2]), tables.__getitem__), Receipt(identifier, row[0], bool(row[1]))

    def recent(self, most: int = 8) -> list[tuple[str, str, float]]:
        """(id, names of its cases, when last used) of the latest workspaces. For the computer's own user only."""
        if self.hosting:
            raise refusal("A shared server lists no workspaces. Open yours by its link.")
        with self._reading() as database:
            query = "SELECT id, title, used FROM workspaces WHERE title != '' AND NOT frozen ORDER BY used DESC LIMIT ?"
            return database.execute(query, [most]).fetchall()
