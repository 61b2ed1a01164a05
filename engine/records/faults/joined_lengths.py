"""Ends and durations that a log holds inside another column, or spreads over several."""

from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from engine.files.sheets.sheet import Cells
from engine.records.evidence import Evidence, split_span
from engine.records.faults.lengths import unit_in_header
from engine.records.joined_columns import joined
from engine.records.record_table import RecordTable

JOINED = "Duration, joined"
SPAN_END = "End of the span"


def _span_ends(table: RecordTable) -> dict[str, Cells]:
    spans = [each for each in table.evidence.values() if each.dated and each.mostly(lambda text: split_span(text)[1:])]
    if len(spans) != 1:
        return {}
    return {SPAN_END: Cells.of([[*split_span(text), ""][1] for text in spans[0].cells.text.to_pylist()])}


def _one_duration(lengths: list[Evidence]) -> dict[str, Cells]:
    """From whole hours with the minutes beside them, or from columns of which each row fills one."""
    by_unit = {unit_in_header(each): each for each in lengths if each.numeric and unit_in_header(each)}
    if len(by_unit) < 2 or len(by_unit) < len(lengths):
        return {}
    apart = np.sum([each.cells.filled for each in by_unit.values()], axis=0).max() == 1
    are_parts = "minutes" in by_unit and by_unit["minutes"].cells.matches(r"^([0-5]?\d)?$").all()
    if not apart and not (are_parts and all(each.cells.matches(r"^\d*$").all() for each in lengths)):
        return {}
    texts = {unit: by_unit[unit].cells.text for unit in ("days", "hours", "minutes", "seconds") if unit in by_unit}
    parts = (
        pc.if_else(pc.match_substring_regex(text, r"\d"), joined(text, f" {unit} "), "") for unit, text in texts.items()
    )
    return {JOINED: Cells.of(joined(*parts))}


def with_lengths_joined(table: RecordTable, lengths: list[Evidence]) -> RecordTable:
    """The table with a column more for each. `lengths` are its columns that may be durations."""
    added = _span_ends(table) | _one_duration(lengths)
    return replace(table, columns=table.columns | added) if added else table
