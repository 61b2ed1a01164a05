"""The plans for other budgets, as `gridworth plan --json` prints them."""

import math
from collections.abc import Mapping
from typing import Any

from engine.appraisal.plan.result import Plan


def budgets_json(plans: Mapping[float, Plan]) -> list[dict[str, Any]]:
    return [
        {
            "budget": budget if budget < math.inf else None,
            "npv": plan.npv,
            "spent": plan.spent,
            "targets_met": plan.targets.met if plan.targets else None,
            "projects": [project.id for _, project in plan.built],
        }
        for budget, plan in plans.items()
    ]
