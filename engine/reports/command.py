"""The command that makes a report again, quoted for a shell."""

import re
import shlex

from engine.case.scenario import BASE

_SPECIAL = re.compile(r'["$`\\!%“”„]')  # between double quotes, to a POSIX shell, PowerShell or cmd


def reproducing(method: str, scenario: str, years: int, seed: int) -> dict[str, str]:
    """The command by its label: one for all shells where that can be, and else one more for PowerShell."""

    def command(name: str) -> str:
        chosen = f" --scenario {name}" if scenario != BASE else ""
        return f"gridworth report CASE OUT --method {method}{chosen} --years {years} --seed {seed}"

    if not _SPECIAL.search(scenario):
        return {"To reproduce": command(f'"{scenario}"')}
    doubled = re.sub("['‘’‚‛]", r"\g<0>\g<0>", scenario)
    return {"To reproduce": command(shlex.quote(scenario)), "In PowerShell": command(f"'{doubled}'")}
