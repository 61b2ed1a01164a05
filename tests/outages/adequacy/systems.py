"""The test systems of EPRI EL-1773 (1981), appendices B and C, and small cases like them."""

import numpy as np

from engine.cache import Cache
from engine.case.scenario import Scenario
from engine.outages.adequacy.indices import Adequacy
from tests.support.builders import build

MW = 1000


def numbers(text):
    return np.array(text.split(), float)


def unit(mw, unavailability, repair_days=2, count=1):
    sizes = {"capacity_kw": mw * MW, "unavailability": unavailability, "repair_h": 24 * repair_days}
    return {"id": f"U{mw}", "count": count, **sizes}


def hourly(loads_mw, point="P"):
    return [{"delivery_point": point, "hour": hour, "load_kw": mw * MW} for hour, mw in enumerate(loads_mw, 1)]


def tables(units, loads_mw, **more):
    points = [{"id": "P", "sector": "shop"}]
    return {"units": units, "hourly_load": hourly(loads_mw), "delivery_points": points, "events": []} | more


def system(units, loads_mw, study=None, **more):
    return build(study, **tables(units, loads_mw, **more))


def adequacy(units, loads_mw, study=None, scenario=None, **more):
    return Adequacy(system(units, loads_mw, study, **more), scenario or Scenario(), Cache())


B_UNITS = [unit(100, 0.01), unit(150, 0.02), unit(200, 0.03, 2.5)]
B_DAYS = numbers("85 100 95 85 75 60 45") / 100
B_HOURS = numbers("70 65 60 60 55 65 75 80 85 90 90 90 95 95 95 100 100 100 95 90 80 75 75 70") / 100
B_LOAD = 400 * np.outer(B_DAYS, B_HOURS).ravel()

C_UNITS = [
    unit(12, 0.02, 2.5, 5),
    unit(20, 0.1, 2.083, 4),
    unit(50, 0.01, 0.833, 6),
    unit(76, 0.02, 1.667, 4),
    unit(100, 0.04, 2.083, 3),
    unit(155, 0.04, 1.667, 4),
    unit(197, 0.05, 2.08, 3),
    unit(350, 0.08, 4.167),
    unit(400, 0.12, 6.25, 2),
]
_WORKDAY = numbers("67 63 60 59 59 60 74 86 95 96 96 95 95 95 93 94 100 100 100 96 91 83 73 63")
_WEEKEND = numbers("78 72 68 66 64 65 66 70 80 88 90 91 90 88 87 87 91 100 99 97 94 92 87 81")
C_LOAD = 0.285 * (numbers("93 100 98 96 94 77 75")[:, None] * np.array([_WORKDAY] * 5 + [_WEEKEND] * 2)).ravel()
C_STEP = {"capacity_step_kw": 25 * MW}
