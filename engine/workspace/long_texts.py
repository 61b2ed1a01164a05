"""Opening a workspace that was saved when a study's values could be of any length."""

from engine.case.rules.declared import LONGEST_TEXT, too_long
from engine.case.table import Table

Tables = tuple[Table, ...]


def _shortened(table: Table) -> Table:
    for column in table.schema.columns:
        for row in too_long(table, column).nonzero()[0].tolist():
            table = table.assigned(row, column.name, table.raw(column.name)[row][:LONGEST_TEXT])
    return table


def within_limit(tables: Tables, drafts: Tables) -> tuple[Tables, Tables]:
    """The tables and the drafts. A text that is too long is cut short in the one, and kept whole in the other."""
    short = tuple(map(_shortened, tables))
    drafted = {draft.name for draft in drafts}
    whole = (old for old, new in zip(tables, short, strict=True) if old is not new and old.name not in drafted)
    return short, (*drafts, *whole)
