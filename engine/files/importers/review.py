"""The review in which every import ends: what was read, left out and assumed, and the fixes to accept."""

from dataclasses import dataclass, replace

from engine.case.case import Case
from engine.case.problems import CaseError, Problem, Question, listed, quoted, refusal
from engine.case.supply.positions import positions_of
from engine.case.validate import validated
from engine.files.importers.assumptions import NUMBERS
from engine.files.importers.draft import Draft, Fix, ImportOptions
from engine.files.importers.repairs import REPAIRS

_COUNTED = {
    "branches": "branches",
    "switches": "switches",
    "sources": "sources",
    "delivery_points": "delivery points",
    "units": "generating units",
}
_LONGEST_TEXT = 10_000
_NEEDED = {"source": "sources", "loads_at_ends": "delivery_points"}  # the fixes without which a table stays empty
# The answers that leave sources or loads out, and so may be why there are none.
_LEAVES_OUT = {"connect_points": False, "join_gaps": False, "drop_pieces": True, "drop_unsupplied": True}


@dataclass(frozen=True)
class Review:
    draft: Draft
    options: ImportOptions
    read: tuple[str, ...]
    assumed: tuple[str, ...]
    fixes: tuple[tuple[Fix, bool], ...]  # each with whether it was accepted
    outcome: Case | CaseError

    @property
    def case(self) -> Case:
        """Validated, with the review in its description and its warnings. Raises `CaseError`."""
        if isinstance(self.outcome, CaseError):
            raise self.outcome
        return self.outcome


def fix_sentence(fix: Fix, accepted: bool) -> str:
    return f"{fix.finding} {'Done' if accepted else 'Not done'}: {fix.remedy[0].lower()}{fix.remedy[1:]}."


def _contents(case: Case) -> str:
    counts = ", ".join(f"{noun} {len(case[table].ids):,}" for table, noun in _COUNTED.items() if len(case[table]))
    placed = positions_of(case).known
    return f"In the case: {counts}. " + (
        f"Coordinates for {placed.sum():,} of {len(placed):,} nodes." if placed.any() else "No coordinates."
    )


def _caveat(assumed: tuple[str, ...], draft: Draft, fixes: list[tuple[Fix, bool]]) -> str:
    """What a reader of any later result must know of the import."""
    done = {fix.key: fix for fix, accepted in fixes if accepted}
    said = [*assumed, *(fix_sentence(done[key], True) for key in done.keys() & {"loads_at_ends"})]
    if draft.left_out or done.keys() & {"drop_pieces", "drop_unsupplied"}:
        said.append("Parts of the file were left out, as the case's description says.")
    return " ".join(said)[:_LONGEST_TEXT]


def _sound(case: Case, said: list[str], draft: Draft, fixes: list[tuple[Fix, bool]]) -> Case:
    questions, had_loads = draft.questions, len(draft.case["delivery_points"])
    found = [Problem("", text, warning=True) for text in said]
    for fix, accepted in fixes:
        blocks = not accepted and fix.key in _NEEDED
        way = (
            ""
            if accepted or blocks
            else f' To do so, accept it in the review, or put "fixes": {{"{fix.key}": true}} in a mapping.'
        )
        question = Question("fix", fix.key) if blocks else None
        found.append(Problem("", fix_sentence(fix, accepted) + way, warning=not blocks, question=question))
    errors = [problem for problem in found if not problem.warning]
    if not errors and not len(case["delivery_points"]):
        lack = "No load is in service and supplied" if had_loads else "The file has no loads in service"
        errors = [Problem("", f"{lack}. Add loads, or close the switches on the way to them.")]
    if errors:
        reasons = [
            replace(problem, warning=False, question=None if accepted else Question("fix", fix.key))
            for (fix, accepted), problem in zip(fixes, found[len(said) :], strict=True)
            if _LEAVES_OUT.get(fix.key) == accepted
        ]
        raise CaseError([*errors, *reasons, *questions])
    return validated(case, [*found, *questions])


def reviewed(draft: Draft, options: ImportOptions) -> Review:
    """Each fix is applied if `options` accepts it, or is silent and the fix is usual."""
    case, fixes = draft.case, list[tuple[Fix, bool]]()
    if not len(case["branches"]):
        raise refusal("This holds no line or transformer that is in service, so nothing can fail.", draft.name)

    def offer(fix: Fix | None) -> None:
        nonlocal case
        if fix:
            fixes.append((fix, options.fixes.get(fix.key, fix.usual)))
            case = fix.apply(case) if fixes[-1][1] else case

    for fix in draft.fixes:
        offer(fix)
    for repair in REPAIRS:
        offer(repair(case, draft, options))
    if more := {name for fix, accepted in fixes if accepted for name in fix.uses}:
        draft = replace(draft, uses=tuple(name for name in NUMBERS if name in more or name in draft.uses))
    read = (_contents(case), *draft.read)
    assumed = (options.assumed.sentence(draft.uses, case["delivery_points"]["sector"]), *draft.assumed)
    said = list(draft.left_out)
    if unused := [key for key in options.fixes if key not in {fix.key for fix, _ in fixes}]:
        said.append(f"The mapping's answer on {listed(map(quoted, unused))} is not used, as no such fix is needed.")
    if options.source and all(fix.key != "source" for fix, _ in fixes):
        said.append(f"The source {quoted(options.source)} is not used, as the file names its own.")
    notes = [f"Imported from {draft.origin[0].lower()}{draft.origin[1:]}.", *assumed, *draft.left_out, *draft.read]
    description = " ".join([*notes, *(fix_sentence(*each) for each in fixes)])[:_LONGEST_TEXT]
    settings = {"name": draft.name, "source": draft.origin, "description": description}
    settings["caveat"] = _caveat(assumed, draft, fixes)
    for key, value in settings.items():
        case = case.with_setting(key, value)
    try:
        return Review(draft, options, read, assumed, tuple(fixes), _sound(case, said, draft, fixes))
    except CaseError as error:
        return Review(draft, options, read, assumed, tuple(fixes), error)
