"""How the time profiles go together."""

import pandas as pd

from engine.case.schema import AXES
from engine.methods.expectation import diagnostics
from engine.methods.inputs.curves import system_curves
from engine.methods.inputs.model import Model


def correlations_table(model: Model) -> pd.DataFrame:
    frame = diagnostics.correlations(system_curves(model))
    return frame.rename(columns={"pair": "Pair"} | {axis: f"By {axis}" for axis in AXES})
