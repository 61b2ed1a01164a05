"""The importance of components in words."""

from engine.appraisal.importance import Importance
from engine.views.common.formats import digits, money, money_name, named, percent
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
        return f"{money(value, found.currency) if index == 'eic' else digits(value) + ' h'} a year"

    first, needed = (rows.nlargest(1, f"{index}_{each}").to_dict("records")[0] for each in ("avoidable", "always_out"))
    return [
        f"Making {named(first['id'])} perfect would save most: {amount(first[f'{index}_avoidable'])}, "
        f"or {percent(first[f'{index}_share'])} of the {what}."
        if first[f"{index}_avoidable"]
        else f"No branch or busbar causes any {what}.",
        f"The system depends most on {named(needed['id'])}: out all year, it would add "
        f"{amount(needed[f'{index}_always_out'])}.",
    ]


def basis(found: Importance) -> list[str]:
    solved = found.components["solved"]
    said = [
        "A component that is always out is isolated, ties are closed, and those left dark have one year-long outage."
    ]
    if not solved.all():
        said.append(
            f"That is solved for {solved.sum():,} of {len(solved):,} components. The rest are estimated from who is "
            "cut off and from overlaps. That leaves out the added risk of load on a tie, and in a mesh or under "
            "ratings it can be several times off."
        )
    return said
