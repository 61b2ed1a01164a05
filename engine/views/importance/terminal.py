"""The importance of components on a terminal."""

from engine.appraisal.importance import Importance
from engine.views.common.formats import digits
from engine.views.common.printer import MOST_ROWS, Printer, header
from engine.views.importance.sentences import answer, basis, headers


def print_importance(out: Printer, found: Importance) -> None:
    for index in ("eic", "saidi_h"):
        for line in ("", *answer(found, index)):
            out.line(line)
        names, shown = headers(found, index), found.components.nlargest(MOST_ROWS, f"{index}_avoidable")
        rows = (
            [row["id"], *(digits(row[f"{index}_{each}"] * (100 if each == "share" else 1)) for each in names)]
            for row in shown.to_dict("records")
        )
        if found.system[index]:
            out.table(["Component", *(header(*each.split(", ", 1)) for each in names.values())], rows)
    if len(found.components) > MOST_ROWS:
        out.line(f"These are the first {MOST_ROWS} of {len(found.components):,}; --json lists all.")
    for line in (*basis(found), f"The method is {found.method}."):
        out.line(line)
