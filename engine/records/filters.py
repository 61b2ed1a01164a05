"""Keeping the rows that meet some conditions."""

import contextlib
import operator
from collections.abc import Iterable

import numpy as np

from engine.arrays import Array
from engine.case.problems import CaseError, listed, quoted
from engine.files.numbers import CellError, parse_number
from engine.records.answers import Condition
from engine.records.record_table import RecordTable

_COMPARISONS = {">": operator.gt, ">=": operator.ge, "<": operator.lt, "<=": operator.le}


def _number(text: str, decimal: str | None) -> float:
    with contextlib.suppress(CellError):
        return parse_number(text, decimal, "h")
    return np.nan


def _meets(table: RecordTable, condition: Condition, decimal: str) -> Array:
    header = table.header_named(condition.column)
    codes, texts = table.coded(header)
    if condition.relation in _COMPARISONS:
        limits = np.array([_number(value, "point") for value in condition.values])
        if np.isnan(limits).any() or table.evidence[header].dated:
            message = f"{condition.relation} compares numbers. Give a column of numbers and one such as 0.5."
            raise CaseError([table.problem(message, header, topic="where")])
        mark = "point" if table.columns[header].native.any() else decimal or table.decimal_mark or None
        numbers = np.array([_number(text, mark) for text in texts])
        for code in np.flatnonzero(np.isnan(numbers) & ~np.isnan([_number(text, "point") for text in texts]))[:1]:
            message = f"{quoted(texts[code])} reads two ways. Say which decimal mark the file uses."
            raise CaseError([table.problem(message, header, int(np.argmax(codes == code)), "decimal")])
        return _COMPARISONS[condition.relation](numbers[:, None], limits).all(axis=1)[codes]
    folded = np.array([text.casefold() for text in texts], object)
    for value in (value for value in condition.values if value.casefold() not in folded):
        message = f"No row has {quoted(value)} here. The values are: {listed(filter(None, texts))}."
        raise CaseError([table.problem(message, header, topic="where")])
    among = np.isin(folded, [value.casefold() for value in condition.values])[codes]
    return among if condition.relation == "=" else ~among


def rows_meeting(table: RecordTable, where: Iterable[Condition], decimal: str = "") -> Array:
    """By row, whether it meets every condition. Text is compared whatever its letter case."""
    kept = np.ones(len(table), bool)
    for condition in where:
        kept &= _meets(table, condition, decimal)
        if not kept.any():
            raise CaseError([table.problem(f"No row is left by {condition}. Loosen it.", topic="where")])
    return kept
