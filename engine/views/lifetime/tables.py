"""Cash flows, who gains, and the measures of worth."""

import numpy as np
import pandas as pd

from engine.appraisal.cost_benefit import Appraisal, Comparison
from engine.appraisal.lifetime import lifetime
from engine.case.case import EXISTING
from engine.case.problems import listed, quoted, refusal
from engine.methods.solver import Solver
from engine.views.common.formats import digits, money_name, percent
from engine.views.common.terms import APPRAISAL_TERMS, Term
from engine.views.investments.sentences import broken_limits

FLOW_NAMES = {
    "investment": "Investment",
    "interruptions": "Interruptions saved",
    "repairs": "Repairs saved",
    "sales": "Sales kept",
    "emergency": "Emergency steps saved",
    "running": "Running cost",
    "losses": "Change in losses",
    "maintenance": "Maintenance",
    "residual": "Residual value",
}
GROUPS = {"Delivery point": "delivery_points", "Sector": "sectors"}


def cash_flow_table(solver: Solver, method: str, alternative: str) -> pd.DataFrame:
    """Money in (+) and out (−) at the end of each year, 0 being today. The last column ends at the NPV."""
    life, unit = lifetime(solver, method, alternative), money_name(solver.case.currency)
    flows = life.cash_flows()
    net = np.sum(list(flows.values()), axis=0)
    net[np.abs(net) < 1e-12 * np.abs(list(flows.values())).max()] = 0  # rounding alone
    present = net * np.append(1, life.discount)
    kept = [kind for kind in flows if flows[kind].any() or kind in ("investment", "interruptions")]
    columns = {FLOW_NAMES[kind]: flows[kind] for kind in kept}
    columns |= {"Net cash flow": net, "Present value": present, "Present value so far": np.cumsum(present)}
    return pd.DataFrame({"Year": np.arange(len(net))} | {f"{name}, {unit}": each for name, each in columns.items()})


def gains(solver: Solver, method: str, alternative: str, by: str = "Delivery point") -> pd.DataFrame:
    """id, before, after, eic and eens_kwh, the last two being what is saved a year at today's load; most first."""
    if by not in GROUPS:
        raise refusal(f"Gains cannot be split by {quoted(by)}. Choose one of: {listed(GROUPS)}.")
    frames = (getattr(solver.detailed(method, each), GROUPS[by]) for each in (EXISTING, alternative))
    old, new = (frame.set_index("id")[["eic", "eens_kwh"]] for frame in frames)
    old, new = old.align(new, fill_value=0.0)
    saved = (old - new).mask((old - new).abs() <= 1e-9 * old, 0.0)
    frame = saved.assign(before=old["eic"], after=new["eic"]).reset_index()
    return frame.sort_values("eic", ascending=False, kind="stable", ignore_index=True)


def gains_table(solver: Solver, method: str, alternative: str, by: str = "Delivery point") -> pd.DataFrame:
    """What each "Delivery point" or "Sector" saves a year at today's load, most first."""
    found, unit = gains(solver, method, alternative, by), f"{money_name(solver.case.currency)}/year"
    total = found["eic"].sum()
    return pd.DataFrame(
        {
            by: found["id"],
            f"Saving, {unit}": found["eic"],
            "Share of the saving, %": 100 * found["eic"] / total if total > 0 else np.nan,
            f"Cost before, {unit}": found["before"],
            f"Cost after, {unit}": found["after"],
            "Energy saved, kWh/year": found["eens_kwh"],
        }
    )


def worth_table(comparison: Comparison) -> pd.DataFrame:
    """The measures of worth of each investment, and the limits that any system breaks."""
    limited = not all(each.feasible for each in comparison.alternatives)
    rows = comparison.alternatives[0 if limited else 1 :]
    units = {"npv": f", {money_name(comparison.currency)}", "irr": ", %", "payback_years": ", years"}
    frame = pd.DataFrame({"Alternative": [each.name for each in rows]})
    for key in ("npv", "benefit_cost_ratio", "irr", "payback_years", "best_year"):
        values = pd.Series([getattr(each, key) for each in rows], dtype="Int64" if key == "best_year" else float)
        frame[APPRAISAL_TERMS[key].name + units.get(key, "")] = values * (100 if key == "irr" else 1)
    if limited:
        frame["Limits"] = ["Met" if each.feasible else f"Infeasible: {broken_limits(each)}" for each in rows]
    return frame


def worth_figures(own: Appraisal) -> dict[Term, tuple[str, str]]:
    """Each as (number, unit)."""
    figures = {
        "benefit_cost_ratio": (digits(own.benefit_cost_ratio), ""),
        "irr": (percent(own.irr), ""),
        "payback_years": (digits(own.payback_years), "years") if own.payback_years else ("Not repaid", ""),
        "best_year": (f"Year {own.best_year}" if own.best_year else "None pays", ""),
    }
    if not own.investment:
        figures["payback_years"] = (digits(None), "")
    return {APPRAISAL_TERMS[key]: value for key, value in figures.items()}
