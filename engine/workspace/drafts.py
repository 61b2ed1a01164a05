"""Tables edited by hand. They are drafts until they make a valid case, as one change often needs several cells."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from engine.arrays import Array
from engine.case.case import Case
from engine.case.problems import CaseError
from engine.case.schema.columns import Column
from engine.case.table import Table, value_text
from engine.case.validate import validated
from engine.files.sheets.sheet import ReadOptions, Sheet
from engine.files.tables.typed import read_table
from engine.workspace.study import Study


def _cell(column: Column, value: Any) -> Any:
    if value is None or value == "":
        return None
    if column.kind == "flag":
        return value == "yes"
    return float(value) if column.numeric else value_text(value).strip()


def edited_table(table: Table, shown: Array, edits: Mapping[str, Any]) -> Table:
    """A table after a grid's edited_rows, deleted_rows and added_rows; the grid held the rows at `shown`."""
    columns = table.schema.by_name
    for place, cells in edits["edited_rows"].items():
        for name in cells.keys() & columns.keys():
            table = table.assigned(shown[int(place)], name, _cell(columns[name], cells[name]))
    added = (
        {name: _cell(columns[name], row[name]) for name in row.keys() & columns.keys()} for row in edits["added_rows"]
    )
    table = table.extended(row for row in added if row)
    kept = np.any([table.given(name) for name in columns], axis=0)
    kept[shown[np.array(edits["deleted_rows"], int)]] = False
    return table.take(kept)


def checked(case: Case, drafts: tuple[Table, ...]) -> Case:
    """The case with the drafts in it. Raises `CaseError` with all that is still wrong."""
    tables, problems = [], []
    for draft in drafts:
        if len(draft) and any(column.kind == "value" for column in draft.schema.columns):
            # The type of such a cell depends on its row, so the grid takes any text. Read it as a file's would be.
            rows = [[""] * len(draft.used_columns) for _ in range(draft.rows.max())]
            rows[0] = draft.used_columns
            for row, record in zip(draft.rows.tolist(), draft.records(), strict=True):
                rows[row - 1] = [value_text(record.get(name)) for name in draft.used_columns]
            draft, found = read_table(Sheet.from_rows(draft.name, rows), draft.name, ReadOptions())
            problems += found
        tables.append(draft)
    return validated(case.replaced(*tables), problems)


def with_draft(study: Study, table: Table) -> Study:
    """The study with an edited table: in its case if all is now valid, and otherwise kept as a draft."""
    drafts = (*(draft for draft in study.drafts if draft.name != table.name), table)
    try:
        return replace(study.with_case(checked(study.case, drafts)), drafts=())
    except CaseError:
        return replace(study, drafts=drafts)


def shown_table(study: Study, name: str) -> Table:
    return next((draft for draft in study.drafts if draft.name == name), study.case[name])
