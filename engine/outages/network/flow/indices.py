"""The indices of a bulk power system (Billinton and Allan; EPRI EL-1773, section 4)."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Array, prefix, ratio, sums
from engine.case.grid import HOURS
from engine.outages.network.flow.curves import TIE
from engine.outages.network.flow.solved import Solved
from engine.outages.network.flow.states import Chances, States


class Levels:
    """Equally likely system loads."""

    def __init__(self, load_kw: Array) -> None:
        self.kw = np.sort(load_kw)
        self._totals = prefix(self.kw)
        self.peak_kw = float(self.kw[-1])

    def above(self, limit_kw: Array) -> tuple[Array, Array]:
        """For each limit, (the chance that the load L is above it, the mean of L × [L is above it])."""
        below, count = np.searchsorted(self.kw, limit_kw, "right"), len(self.kw)
        return 1 - below / count, (self._totals[-1] - self._totals[below]) / count


@dataclass(frozen=True, eq=False)
class Losses:
    """By state, as means over the load levels."""

    short: Array  # the chance that some load is lost
    lost_kw: Array

    @classmethod
    def of(cls, solved: Solved, levels: Levels) -> "Losses":
        bands = solved.bands
        chance, load_kw = np.subtract(levels.above(bands.low_kw), levels.above(bands.high_kw))
        lost_kw = sums(bands.state, bands.slope * load_kw + bands.offset_kw * chance, len(solved.cut_off))
        return cls(levels.above(solved.capability_kw * TIE)[0], lost_kw + solved.cut_off * levels.kw.mean())


def curtailment_indices(losses: Losses, chances: Chances, peak_kw: float) -> dict[str, float]:
    """The indices of least-cost curtailment, for a year."""
    plc, edns = chances.probability @ losses.short, chances.probability @ losses.lost_kw
    enlc, elc = chances.frequency @ losses.short, chances.frequency @ losses.lost_kw
    found = {
        "plc": plc,
        "enlc": enlc,
        "edlc_h": HOURS * plc,
        "adlc_h": ratio(HOURS * plc, enlc),
        "elc_kw": elc,
        "edns_kw": edns,
        "eens_kwh": HOURS * edns,
        "bpii": ratio(elc, peak_kw),
        "bpeci_h": ratio(HOURS * edns, peak_kw),
        "bpaci_kw": ratio(elc, enlc),
        "mbpci": ratio(edns, peak_kw),
        "severity_minutes": ratio(60 * HOURS * edns, peak_kw),
    }
    return {name: float(value) for name, value in found.items()}


def capability_indices(states: States, capability_kw: Array, chances: Chances, levels: Levels) -> dict[str, float]:
    """EPRI's indices for a year, in which a shortfall is the load less the capability (Eq. 4-6 to 4-13)."""
    short, load_kw = levels.above(capability_kw * TIE)
    finite_kw = np.minimum(capability_kw, levels.peak_kw)
    before, _, after = states.steps
    # A failure can raise the capability, so each step counts in whichever direction ends a shortfall.
    crossing = abs(short[before] - short[after])
    crossing_kw = abs(load_kw[before] - load_kw[after]) - crossing * np.minimum(finite_kw[before], finite_kw[after])
    lolp, left_out = chances.probability @ short, max(1 - chances.probability.sum(), 0)
    found = {
        "lolp": lolp,
        "lolp_ceiling": lolp + left_out,
        "flol": chances.step_frequency @ crossing,
        "shortfall_kwh": HOURS * chances.probability @ (load_kw - short * finite_kw),
        "shortfall_bpii": ratio(chances.step_frequency @ crossing_kw, levels.peak_kw),
        "largest_shortfall_kw": levels.peak_kw - finite_kw.min(),
    }
    return {name: float(value) for name, value in found.items()}


def indices(solved: Solved, chances: Chances, levels: Levels) -> dict[str, float]:
    """Both sets. The ceilings take every state left out to lose all load."""
    found = curtailment_indices(Losses.of(solved, levels), chances, levels.peak_kw)
    found |= capability_indices(solved.states, solved.capability_kw, chances, levels)
    unstudied_kwh = (found["lolp_ceiling"] - found["lolp"]) * HOURS * float(levels.kw.mean())
    return found | {"eens_ceiling_kwh": found["eens_kwh"] + unstudied_kwh}
