"""An upload on its way to a case: what the files leave open, and the planner's answers."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from engine.case.case import Case
from engine.case.problems import CaseError, Problem
from engine.case.schema import TABLES
from engine.files.answers import import_options_for
from engine.files.importers.draft import Draft, ImportOptions
from engine.files.importers.formats import network_in
from engine.files.importers.review import Review, reviewed
from engine.files.mapping import FileMapping, Target
from engine.files.read import read_case
from engine.files.sheets.containers import File
from engine.files.sheets.limits import ReadLimits


class Topic(NamedTuple):
    kind: str  # "decimal", "table", "header", "sector", "price_factor", "assumption", "fix" or "source"
    table: str = ""
    subject: str = ""


def _topic(problem: Problem) -> Topic:
    assert problem.question
    kind = problem.question.topic
    return Topic(kind, problem.table if kind == "header" else "", problem.question.subject)


def header_answer(table: str, column: str | None, unit: str | None) -> Target | None:
    """The answer about a header, or None until both its column and, if that has one, its unit are chosen."""
    if column is None or (column and TABLES[table].by_name[column].unit and unit is None):
        return None
    return Target(column, unit or "")


@dataclass(frozen=True)
class Upload:
    files: tuple[File, ...]
    limits: ReadLimits
    supplied: FileMapping = field(default_factory=FileMapping)  # from an earlier upload
    may_run_scripts: bool = False
    questions: Mapping[Topic, Problem] = field(default_factory=dict)  # all asked so far, so an answer can be changed
    case: Case | None = None
    error: CaseError | None = None
    settled: bool = False  # whether the case was read with nothing new to ask
    early: bool = False  # whether the error may only echo names that the planner has yet to be asked about
    review: Review | None = None  # of a network from another tool, which is never settled unseen
    drafted: tuple[ImportOptions, Draft] | None = None  # kept while only the fixes change

    def mapping(self, answers: Mapping[Topic, Any]) -> FileMapping:
        """The supplied mapping with some answers added. None leaves a question open, and "" leaves a sheet out."""

        def of(kind: str) -> dict[Topic, Any]:
            return {topic: answer for topic, answer in answers.items() if topic.kind == kind and answer is not None}

        given = FileMapping(
            sheets={topic.subject: answer for topic, answer in of("table").items()},
            columns={(topic.table, topic.subject): answer for topic, answer in of("header").items()},
            decimal=answers.get(Topic("decimal")),
            encoding=answers.get(Topic("encoding")),
            price_factors={topic.subject: answer for topic, answer in of("price_factor").items()},
            assumptions={topic.subject: answer for topic, answer in of("assumption").items()},
            fixes={topic.subject: answer for topic, answer in of("fix").items()},
            source=answers.get(Topic("source")) or "",
            sectors={topic.subject: answer for topic, answer in of("sector").items()},
        )
        return self.supplied.overruled_by(given)

    def _read(self, options: ImportOptions) -> "Upload":
        drafting = replace(options, fixes={}, source="")
        if self.drafted and self.drafted[0] == drafting:
            draft = self.drafted[1]
        elif network := network_in(self.files, self.limits):
            draft = network.draft(drafting)
        else:
            return replace(self, case=read_case(self.files, options.read, importing=options), error=None)
        review = reviewed(draft, options)
        case, error = (review.outcome, None) if isinstance(review.outcome, Case) else (None, review.outcome)
        return replace(self, case=case, error=error, review=review, drafted=(drafting, draft))

    def answered(self, answers: Mapping[Topic, Any]) -> "Upload":
        """The files read again."""
        try:
            self.limits.check_upload(sum(len(data) for _, data in self.files))
            options = import_options_for(self.mapping(answers), self.limits)
            read = self._read(replace(options, may_run_scripts=self.may_run_scripts))
        except CaseError as refused:
            read = replace(self, case=None, error=refused, review=None)
        problems = (
            [*read.error.problems, *read.error.warnings] if read.error else read.case.warnings if read.case else ()
        )
        asked = {_topic(each): each for each in reversed(problems) if each.question and each.question.topic != "fix"}
        new = {topic: problem for topic, problem in reversed(asked.items()) if topic not in self.questions}
        return replace(
            read,
            questions={**self.questions, **new},
            settled=bool(read.case) and not new and not read.review,
            early=not read.review and any(each.warning for each in new.values()),
        )
