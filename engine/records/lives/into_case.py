"""A fitted life law into a component type, and a register's years of installation into the branches."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from engine.case.case import Case
from engine.case.problems import CaseError, Problem, Question, hint, listed, quoted, refusal
from engine.case.schema.ageing import LIFE_LAWS, TYPE_COLUMNS
from engine.records.apply import extent, row_named
from engine.records.fitted import FittedLives
from engine.records.lives.fit import USUAL_LAW, LifeFit, fit_lives
from engine.records.lives.register import Register

PARTS = ("law", "years")
MODES = ("end_of_life", "repairable")
_SCALE = next(column for column in TYPE_COLUMNS if column.name == "life_scale_years")


def fitted_lives(fit: LifeFit) -> FittedLives:
    return FittedLives({name: [each.scale, each.shape] for name, each in fit.laws.items()})


def with_law(case: Case, fit: FittedLives, target: str, law: str = USUAL_LAW, mode: str = MODES[0]) -> Case:
    """The case with a law in the component type `target`. It is for each branch, as a register's row is one asset."""
    types = case["component_types"]
    if target not in types.ids:
        raise refusal(f"There is no {quoted(target)} here. Choose another.", types.name)
    if law not in fit.laws:
        message = f"The {law} law could not be fitted for {quoted(target)}. Choose among: {listed(fit.laws)}."
        raise CaseError([Problem("", message, question=Question("law"))])
    scale, shape = fit.laws[law]
    if scale is None or not (_SCALE.minimum or 0) <= scale <= (_SCALE.maximum or np.inf):
        message = f"The {law} law of {quoted(target)} has a scale of {scale:,.2f} years, which a case cannot hold."
        raise CaseError([Problem("", f"{message} Choose another law.", question=Question("law"))])
    cells = {"life_law": law, "life_scale_years": scale, "life_shape": shape, "life_mode": mode, "life_basis": "each"}
    for column, value in cells.items():
        types = types.assigned(types["id"] == target, column, value)
    return case.replaced(types)


def law_cautions(case: Case, target: str) -> list[str]:
    if extent(case, target)[1] != "km":
        return []
    return [
        f"Each branch of {quoted(target)} ages as one asset of the register, whatever its length. That is right only "
        "if the register's rows are whole branches, not poles or joints."
    ]


def installed_years(case: Case, register: Register) -> tuple[dict[int, int], list[str]]:
    """(the year by a branch's position, for ids that name one asset in service; which were passed over, and why)."""
    branches = case["branches"]
    own = pd.DataFrame({"id": branches["id"], "own": branches["type"], "place": np.arange(len(branches))})
    found = register.standing.drop_duplicates().merge(own, on="id")
    named = found["type"].map({kind: row_named(case, "component_types", kind) for kind in set(found["type"])})
    other = (named != "") & (found["own"] != "") & (named != found["own"])
    alike = found[~other].drop_duplicates(["id", "year"])
    several = alike.duplicated("id", keep=False)
    passed = {
        "the register gives them another type": found["id"][other & ~found["id"].isin(alike["id"])],
        "the register has several years for each": alike["id"][several],
    }
    notes = [f"No year for branch {listed(ids.unique())}, as {why}." for why, ids in passed.items() if len(ids)]
    return dict(zip(alike["place"][~several].tolist(), alike["year"][~several].astype(int), strict=True)), notes


def with_years(case: Case, years: dict[int, int]) -> Case:
    return case.replaced(case["branches"].with_cells("installed_year", years)) if years else case


def _targets(case: Case, register: Register, target: str) -> dict[str, str]:
    """The case's component type by the register's, where "" is all its types."""
    ids = case["component_types"].ids
    if not target:
        named = {kind: name for kind in register.kinds if (name := row_named(case, "component_types", kind))}
        return named or ({"": ids[0]} if len(ids) == 1 and len(register.kinds) < 2 else {})
    if not (name := row_named(case, "component_types", target)):
        raise refusal(f"The case has no component type {quoted(target)}.{hint(target, ids)}")
    own = [kind for kind in register.kinds if kind.casefold() == name.casefold()]
    if not own and len(register.kinds) > 1:
        message = f"The register has several types: {listed(register.kinds)}. Keep the rows that are {quoted(name)}."
        raise CaseError([Problem("", message, question=Question("where"))])
    return {own[0] if own else "": name}


def with_register(
    case: Case, register: Register, target: str = "", law: str = "", mode: str = "", parts: Collection[str] = PARTS
) -> tuple[Case, list[str]]:
    """(the case, still to be validated; what was changed and what was not)."""
    law, mode, changes = law.casefold() or USUAL_LAW, mode or MODES[0], list[str]()
    for noun, given, known in (("law", [law], LIFE_LAWS), ("mode", [mode], MODES), ("part", parts, PARTS)):
        for value in set(given) - set(known):
            raise refusal(f"There is no {noun} {quoted(value)}. Choose among: {', '.join(known)}.")
    if "law" in parts:
        if not (targets := _targets(case, register, target)):
            message = "No type in the register is a component type of the case. Say which type the law is for."
            raise CaseError([Problem("", message, question=Question("target"))])
        fits = {name: fitted_lives(fit_lives(register.lives_of(kind))) for kind, name in targets.items()}
        able = [name for name, fit in fits.items() if law in fit.laws]
        for name in able or fits:
            case = with_law(case, fits[name], name, law, mode)
            changes += [f"Put into {quoted(name)}: the {law} law, as {mode}.", *law_cautions(case, name)]
        if unable := [name for name in fits if name not in able]:
            changes.append(f"Left as they were, as the {law} law could not be fitted: {listed(unable)}.")
        if "" not in targets and (others := [kind for kind in register.kinds if kind not in targets]):
            changes.append(f"Not put into any type: {listed(others)}.")
    if "years" in parts:
        years, notes = installed_years(case, register)
        case = with_years(case, years)
        changes += [f"{len(years):,} of {len(case['branches']):,} branches got their installed_year.", *notes]
        if not case["branches"].given("installed_year").any():
            changes.append("A law acts only on branches with an installed_year, so give them one.")
    return case, changes
