"""What the viewpoints and the regulatory approaches are called."""

from engine.appraisal.regulation.viewpoints import COMPANY, SOCIETY, Worth

VIEWPOINTS = {SOCIETY: "Society", COMPANY: "Network company"}
WHO = {SOCIETY: "society", COMPANY: "the company"}
APPROACH_NAMES = {
    "a1": "A1: from SAIFI and SAIDI",
    "a2": "A2: energy not supplied",
    "a3": "A3: each outage, mean load",
    "a4": "A4: each outage, by time",
    "a5": "A5: society's own cost",
}

Worths = dict[str, dict[str, Worth]]
