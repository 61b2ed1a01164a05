"""An upload on its way to a case: what the files leave open, and the planner's answers."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from engine.case.case import Case
from engine.case.problems import CaseError, Problem
from engine.files.read import read_case
from engine.files.sheets.containers import File
from engine.files.sheets.limits import ReadLimits
from engine.files.sheets.sheet import ReadOptions


class Topic(NamedTuple):
    kind: str  # "decimal", "table", "header" or "price_factor"
    table: str = ""
    subject: str = ""


def _topic(problem: Problem) -> Topic:
    assert problem.question
    kind = problem.question.topic
    return Topic(kind, problem.table * (kind == "header"), problem.question.subject)


@dataclass(frozen=True)
class Upload:
    files: tuple[File, ...]
    limits: ReadLimits
    questions: Mapping[Topic, Problem] = field(default_factory=dict)  # all asked so far, so an answer can be changed
    case: Case | None = None
    error: CaseError | None = None
    settled: bool = False  # whether the case was read with nothing new to ask

    def answered(self, answers: Mapping[Topic, Any]) -> "Upload":
        """The files read again. None leaves a question open, and "" leaves a sheet or a column out."""

        def of(kind: str) -> dict[Topic, Any]:
            return {topic: answer for topic, answer in answers.items() if topic.kind == kind and answer is not None}

        options = ReadOptions(
            decimal=answers.get(Topic("decimal")),
            encoding=answers.get(Topic("encoding")),
            tables={topic.subject: answer for topic, answer in of("table").items()},
            headers={(topic.table, topic.subject): answer for topic, answer in of("header").items()},
            price_factors={topic.subject: answer for topic, answer in of("price_factor").items()},
            limits=self.limits,
        )
        case, error = None, None
        try:
            case = read_case(self.files, options)
            problems = list(case.warnings)
        except CaseError as refused:
            error, problems = refused, refused.problems + refused.warnings
        asked = {_topic(problem): problem for problem in reversed(problems) if problem.question}
        new = {topic: problem for topic, problem in reversed(asked.items()) if topic not in self.questions}
        return replace(
            self, questions={**self.questions, **new}, case=case, error=error, settled=bool(case) and not new
        )
