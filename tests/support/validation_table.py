"""Rewrites the table in docs/methods/validation.md: `python -m tests.support.validation_table`."""

from itertools import groupby

from engine.resources import DASHBOARD
from tests.support.published import CORRELATIONS, VALUES

PAGE = DASHBOARD / "docs" / "methods" / "validation.md"
HEAD = "| Case and method | Source | Quantity | Published | Ours | Largest gap |\n|---|---|---|---|---|---|\n"


def _row(case, method, source, values):
    found = [value.compute() for value in values]
    ours = (f"{own:.{len(value.published.partition('.')[2])}f}" for own, value in zip(found, values, strict=True))
    gap = max(abs(own / float(value.published) - 1) for own, value in zip(found, values, strict=True))
    parts = [value.quantity.split(", ") for value in values]
    shared = [part for part in parts[0][1:] if all(part in each for each in parts)]
    names = " / ".join(", ".join(part for part in each if part not in shared) for each in parts)
    columns = ("; ".join([names, *shared]), " / ".join(value.published for value in values), " / ".join(ours))
    return f"| {case}, {method} | {source} | {' | '.join(columns)} | {100 * gap:.1f} % |\n"


def page():
    published = [value for value in (*VALUES, *CORRELATIONS) if value.published]
    rows = []
    for key, group in groupby(published, lambda value: (value.case, value.method, value.source)):
        values = list(group)
        step = 3 if len(values) % 4 or (len(values) % 3 == 0 and key[1] != "fuzzy") else 4
        rows += [_row(*key, values[start : start + step]) for start in range(0, len(values), step)]
    return PAGE.read_text(encoding="utf-8").partition(HEAD)[0] + HEAD + "".join(rows)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
