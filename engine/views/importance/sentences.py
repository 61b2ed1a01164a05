"""The importance of components in words."""

from engine.appraisal.importance import Importance
from engine.views.common.formats import money, money_name, named, percent, spoken
from engine.views.common.terms import Term

LABELS = {
    "avoidable": "Saved if never out",
    "share": "Share of the total",
    "always_out": "Added if always out",
    "birnbaum": "Birnbaum importance",
}
TERMS = (
    Term(
        LABELS["avoidable"], "The most that replacing it can save. An overlap counts in full for each of its members."
    ),
    Term(
        LABELS["always_out"],
        "How much the system depends on it, however seldom it fails. It ranks, and is no forecast.",
    ),
    Term(LABELS["birnbaum"], "The two together: always out against never out."),
)


def headers(found: Importance, index: str) -> dict[str, str]:
    unit = f"{money_name(found.currency)}/year" if index == "eic" else "h/year"
    return {measure: f"{label}, {'%' if measure == 'share' else unit}" for measure, label in LABELS.items()}


def answer(found: Importance, index: str) -> list[str]:
    """The headline, and then what follows it."""
    rows, what = found.components, "interruption cost" if index == "eic" else "outage time (SAIDI)"
    if not found.system[index] or rows.empty:
        return [f"No branch or busbar causes any {what}."]

    def amount(value: float) -> str:
        return f"{money(value, found.currency) if index == 'eic' else spoken(value) + ' h'} a year"

    first, solved = rows.nlargest(1, f"{index}_avoidable").to_dict("records")[0], rows[rows["solved"]]
    among = "The system" if len(solved) == len(rows) else f"Of the {len(solved):,} solved, the system"
    return [
        f"Making {named(first['id'])} perfect would save most: {amount(first[f'{index}_avoidable'])}, "
        f"or {percent(first[f'{index}_share'])} of the {what}."
        if first[f"{index}_avoidable"]
        else f"No branch or busbar causes any {what}.",
        *(
            f"{among} depends most on {named(needed['id'])}: out all year, it would add "
            f"{amount(needed[f'{index}_always_out'])}."
            for needed in solved.nlargest(1, f"{index}_always_out").to_dict("records")
        ),
    ]


def basis(found: Importance) -> list[str]:
    solved = found.components["solved"]
    said = [
        "A component that is always out is isolated, ties are closed, and those left dark have one year-long outage."
    ]
    if not solved.all():
        said.append(
            f"That takes a solve for each, so it is given for {solved.sum():,} of {len(solved):,} components: those "
            "that would save most, and those that the system seems to depend on most. For the rest it is blank."
        )
    return said
