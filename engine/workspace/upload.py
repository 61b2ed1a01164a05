"""An upload on its way to a case: what the files leave open, and the planner's answers."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from engine.case.case import Case
from engine.case.problems import CaseError, Problem
from engine.case.schema import TABLES
from engine.files.answers import options_for
from engine.files.mapping import FileMapping, Target
from engine.files.read import read_case
from engine.files.sheets.containers import File
from engine.files.sheets.limits import ReadLimits


class Topic(NamedTuple):
    kind: str  # "decimal", "table", "header" or "price_factor"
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
    questions: Mapping[Topic, Problem] = field(default_factory=dict)  # all asked so far, so an answer can be changed
    case: Case | None = None
    error: CaseError | None = None
    settled: bool = False  # whether the case was read with nothing new to ask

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
        )
        return self.supplied.overruled_by(given)

    def answered(self, answers: Mapping[Topic, Any]) -> "Upload":
        """The files read again."""
        case, error = None, None
        try:
            case = read_case(self.files, options_for(self.mapping(answers), self.limits))
            problems = list(case.warnings)
        except CaseError as refused:
            error, problems = refused, refused.problems + refused.warnings
        asked = {_topic(problem): problem for problem in reversed(problems) if problem.question}
        new = {topic: problem for topic, problem in reversed(asked.items()) if topic not in self.questions}
        return replace(
            self, questions={**self.questions, **new}, case=case, error=error, settled=bool(case) and not new
        )
