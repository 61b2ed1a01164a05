"""Rules for life laws and the ages of branches."""

from collections.abc import Iterator

import numpy as np

from engine.arrays import Array, lookup
from engine.case.ageing.assets import has_life_laws, is_per_km, kinds_of, study_year
from engine.case.ageing.rates import Ageing, undated
from engine.case.case import Case
from engine.case.problems import Problem, quoted
from engine.case.schema.ageing import CNAIM
from engine.case.supply.components import of_type
from engine.case.table import Table

_STEEPEST = 50  # a shape above this, in Weibull's or the lognormal's terms, is a slip
_OF_A_LAW = ("life_scale_years", "life_shape", "life_mode", "life_basis", "cnaim_k", "interrupting_share")


def _first(table: Table, faulty: Array, column: str, message: str) -> Iterator[Problem]:
    """One warning for all the rows that are marked, at the first of them."""
    if count := int(faulty.sum()):
        others = f" The same holds for {count - 1:,} more." if count > 1 else ""
        yield Problem(table.name, message + others, int(table.rows[faulty.argmax()]), column, True)


def laws_are_complete(case: Case) -> Iterator[Problem]:
    types = case["component_types"]
    law, has_law, ends = types["life_law"], types.given("life_law"), types["life_mode"] == "end_of_life"
    shaped = has_law & ~np.isin(law, ("exponential", CNAIM))
    for needed, column in ((has_law, "life_scale_years"), (shaped, "life_shape"), (law == CNAIM, "cnaim_k")):
        yield from types.problems(needed & ~types.given(column), column, "Its life_law needs this. Fill it in.")
    message = "This is too steep for this law. Weibull's is mostly 1 to 10, and the lognormal's below 1."
    yield from types.problems(shaped & (law != "normal") & (types["life_shape"] > _STEEPEST), "life_shape", message)
    message = "CNAIM's curve is a rate of repairable faults. Write repairable, and give a beyond_repair_share."
    yield from types.problems(ends & (law == CNAIM), "life_mode", message)
    message = "A life ends for a whole branch. Write each, or make the life_mode repairable."
    yield from types.problems(ends & (types["life_basis"] == "km"), "life_basis", message)
    idle = dict.fromkeys(_OF_A_LAW, ~has_law)
    idle |= {"life_shape": ~shaped, "cnaim_k": law != CNAIM, "interrupting_share": ~has_law | ends}
    for column, unused in idle.items():
        message = "This has no effect with the life_law and life_mode of this row. Change those, or leave it blank."
        yield from types.problems(unused & types.given(column), column, message, warning=True)
    if has_life_laws(case):
        branches, kind = case["branches"], kinds_of(case)
        unmeasured = np.append(has_law & is_per_km(case), False)[kind] & ~branches.given("length_km")
        has_lengths = np.isin(np.arange(len(types)), kind[branches.given("length_km") & (branches["length_km"] != 1)])
        unclear = has_law & ~ends & ~types.given("life_basis") & ~types.given("rate_per_year") & ~is_per_km(case)
        message = "Its branches have lengths. Write km if the law is for each km, or each if it is for a whole branch."
        yield from types.problems(unclear & has_lengths, "life_basis", message)
        message = "Its life law is for each km. Fill in the length."
        yield from branches.problems(unmeasured & branches.given("installed_year"), "length_km", message)


def scores_are_ordered(case: Case) -> Iterator[Problem]:
    branches = case["branches"]
    if branches.given("health_collar").any():
        message = "This is above health_cap. Lower it, or raise the cap."
        yield from branches.problems(branches["health_collar"] > branches["health_cap"], "health_collar", message)


def years_are_past(case: Case) -> Iterator[Problem]:
    branches, changes, today = case["branches"], case["changes"], study_year(case)
    yield from branches.problems(
        branches["installed_year"] > today,
        "installed_year",
        lambda row: (
            f"{branches['installed_year'][row]:g} is after the study's year, {today}. Correct it or "
            "study_year; what is still to be built belongs in an alternative."
        ),
    )
    dated = (changes["table"] == "branches") & (changes["column"] == "installed_year") & changes.given("value")
    if dated.any():
        table = case["alternatives"]
        start = today - 1 + np.append(table["start_year"], np.nan)[lookup(changes["alternative"], table["id"])]
        year = np.where(dated, changes["value"], "nan").astype(float)
        yield from changes.problems(
            (year > today) & (year != start) & ~np.isnan(start),
            "value",
            lambda row: (
                f"This alternative comes into service in {start[row]:g}. Write that year or {today} for a "
                "new branch, or change its start_year."
            ),
        )


def ages_apply(case: Case) -> Iterator[Problem]:
    """Of a sound case: the ages and laws that have not the effect expected."""
    branches, busbars = case["branches"], case["busbars"]
    if not (has_life_laws(case) or branches.given("installed_year").any()):
        return
    law, dated = of_type(case, "life_law", kinds_of(case)), branches.given("installed_year")
    message = "Its type has no life_law, so it does not age. Give the type one."
    yield from _first(branches, dated & (law == ""), "installed_year", message)
    message = "Its type has a life law, but with no year it does not age. Fill in the year."
    yield from _first(branches, undated(case), "installed_year", message)
    for column in ("condition_factor", "wear_factor", "health_collar", "health_cap"):
        applies = dated & ((law == CNAIM) if column.startswith("health") else (law != ""))
        message = "This has no effect without an installed_year and a life_law that uses it."
        yield from _first(branches, branches.given(column) & ~applies, column, message)
    changes = case["changes"]
    renews = (changes["table"] == "branches") & (changes["column"] == "installed_year") & (changes["action"] == "set")
    message = "This branch has no age today, so a new one saves nothing and only begins to age. Give it its year."
    yield from _first(changes, renews & (lookup(changes["id"], branches["id"][~dated]) >= 0), "id", message)
    with_law = case["component_types"]["id"][case["component_types"].given("life_law")]
    message = "A busbar has no age, so the life law of its type is not applied to it."
    yield from _first(busbars, lookup(busbars["type"], with_law) >= 0, "type", message)

    ageing, lowered = Ageing.of(case), np.zeros(len(branches), bool)
    if (over := ageing.explained > 1.001).any():
        lowered[ageing.assets.branch[over]] = True
        message = (
            f"The life law gives {quoted(branches['id'][lowered][0])} more faults than its whole rate today, so the "
            "law is scaled down to that rate, which understates what replacing it saves. Give it a rate of its own, "
            "set the study's ageing_split to type, or leave the rates blank so that the law gives them."
        )
        yield from _first(branches, lowered, "installed_year", message)


SYSTEM_RULES = (laws_are_complete, scores_are_ordered)
