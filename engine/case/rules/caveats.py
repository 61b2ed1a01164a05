"""What a case says is only assumed in it. These warnings outlast edits and saving, and results repeat them."""

from collections.abc import Iterator

from engine.case.case import Case
from engine.case.problems import Problem, listed, quoted


def stated_caveat(case: Case) -> Iterator[Problem]:
    if caveat := case.setting("caveat"):
        yield Problem("", f"{caveat} To remove this note, clear caveat in the study table.", warning=True)


def placeholder_prices(case: Case) -> Iterator[Problem]:
    table = case["alternatives"]
    if names := [quoted(case.alternatives[each]) for each in table["id"][table["placeholder_price"]]]:
        message = f"The investment in {listed(names)} is an illustrative placeholder. Give your own under Investments."
        yield Problem("", message, warning=True)


RULES = (stated_caveat, placeholder_prices)
