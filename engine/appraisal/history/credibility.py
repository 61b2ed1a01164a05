"""How far a log should move a case's figures: Bühlmann's credibility, on a factor whose prior mean is 1."""

import numpy as np

# The standard deviation of a true factor, before the log is seen. Both are assumptions.
RATE_SPREAD, REPAIR_SPREAD = 0.5, 0.3
REPAIR_LIMITS = (0.25, 4.0)  # beyond them, waits are far from linear in the repair time


def rate_factor(recorded: float, expected: float, dispersion: float) -> tuple[float, float]:
    """(factor, credibility) from numbers of faults. `dispersion` is their variance over their mean; Poisson has 1.

    It is the mean of the gamma posterior, (n/φ + 4) / (E/φ + 4).
    """
    if not expected > 0:
        return 1.0, 0.0
    credibility = expected / (expected + dispersion / RATE_SPREAD**2)
    return 1 + credibility * (recorded / expected - 1), credibility


def repair_factor(wait_ratio: float, faults: float, variance: float, repair_share: float) -> tuple[float, float]:
    """(factor, credibility) from the recorded mean wait over the model's.

    `variance` is that of this ratio for one fault. `repair_share` is the part of the model's waits that grows with
    the repair time; where switching restores most customers, their waits say little about repairs.
    """
    if not (faults > 0 and repair_share > 0.01 and np.isfinite(wait_ratio)):
        return 1.0, 0.0
    credibility = faults / (faults + variance / (repair_share * REPAIR_SPREAD) ** 2)
    return float(np.clip(1 + credibility * (wait_ratio - 1) / repair_share, *REPAIR_LIMITS)), credibility


def stands_out(factor: float, credibility: float, spread: float) -> bool:
    """Whether a factor is over two standard deviations from what the log of a true model would give."""
    return bool(abs(factor - 1) > 2 * spread * np.sqrt(credibility * (1 - credibility)))
