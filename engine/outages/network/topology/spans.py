"""Sets of segments as sorted runs of their numbers."""

from collections.abc import Iterable

Spans = tuple[tuple[int, int], ...]  # runs [start, stop) that do not touch


def joined(runs: Iterable[tuple[int, int]]) -> Spans:
    found: list[tuple[int, int]] = []
    for start, stop in sorted(runs):
        if found and start <= found[-1][1]:
            found[-1] = found[-1][0], max(stop, found[-1][1])
        elif stop > start:
            found.append((start, stop))
    return tuple(found)


def without(spans: Spans, others: Spans) -> Spans:
    found = []
    for start, stop in spans:
        for gap_start, gap_stop in others:
            if gap_start < stop and gap_stop > start:
                if gap_start > start:
                    found.append((start, gap_start))
                start = gap_stop
        if stop > start:
            found.append((start, stop))
    return tuple(found)


def holds(spans: Spans, segment: int) -> bool:
    for start, stop in spans:  # noqa: SIM110 (a generator would take twice as long)
        if start <= segment < stop:
            return True
    return False


def shifted(spans: Spans, shift: int) -> Spans:
    return tuple((start + shift, stop + shift) for start, stop in spans)
