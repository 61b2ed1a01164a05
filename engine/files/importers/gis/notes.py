"""What an import has to say, gathered on the way."""

from dataclasses import dataclass, field

from engine.arrays import Array
from engine.case.problems import CaseError, Problem, listed, quoted


@dataclass
class Notes:
    read: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    assumed: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)

    def raise_errors(self) -> None:
        if not all(problem.warning for problem in self.problems):
            raise CaseError(dict.fromkeys(self.problems))


def counted(what: str, names: Array) -> list[str]:
    """A sentence with the count and the first names, or none if there are none."""
    return [f"{what}: {len(names):,} ({listed(map(quoted, dict.fromkeys(names[:50])), 4)})."] if len(names) else []
