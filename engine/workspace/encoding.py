"""The stored form of a workspace: a JSON document, and each table once as Parquet under its digest."""

import io
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from engine.case.case import Case
from engine.case.scenario import Scenario
from engine.case.table import Table
from engine.case.validate import validated
from engine.methods.simulation.run import Effort
from engine.workspace.long_texts import within_limit
from engine.workspace.study import Study


@dataclass(frozen=True)
class Workspace:
    """The studies that a planner has made or changed, by key, and the key of the one shown."""

    studies: Mapping[str, Study]
    current: str

    def tables(self) -> dict[str, Table]:
        every = (table for study in self.studies.values() for table in (*study.case.tables.values(), *study.drafts))
        return {table.digest: table for table in every}


def table_bytes(table: Table) -> bytes:
    target = io.BytesIO()
    pq.write_table(pa.table({name: table.raw(name).copy() for name in table.used_columns if len(table)}), target)
    return target.getvalue()


def table_from(name: str, data: bytes) -> Table:
    stored = pq.read_table(io.BytesIO(data))
    return Table(name, {column: stored[column].to_numpy() for column in stored.column_names})


def document(workspace: Workspace) -> dict[str, Any]:
    def digests(tables: Iterable[Table]) -> dict[str, str]:
        return {table.name: table.digest for table in tables}

    studies = {
        key: {
            "tables": digests(table for table in study.case.tables.values() if len(table)),
            "drafts": digests(study.drafts),
            "scenario": study.scenario_name,
            "sliders": [[*address, value] for address, value in study.sliders.entries],
            "method": study.method,
            "effort": asdict(study.effort),
        }
        for key, study in workspace.studies.items()
    }
    return {"current": workspace.current, "studies": studies}


def workspace_from(stored: Mapping[str, Any], fetch: Callable[[str], bytes]) -> Workspace:
    def tables(digests: Mapping[str, str]) -> tuple[Table, ...]:
        return tuple(table_from(name, fetch(digest)) for name, digest in digests.items())

    def opened(study: Mapping[str, Any]) -> Study:
        sound, drafts = within_limit(tables(study["tables"]), tables(study["drafts"]))
        return Study(
            validated(Case(sound)),
            study["scenario"],
            Scenario(tuple(((parameter, target), value) for parameter, target, value in study["sliders"])),
            study["method"],
            Effort(**study["effort"]),
            drafts,
        )

    return Workspace({key: opened(study) for key, study in stored["studies"].items()}, stored["current"])
