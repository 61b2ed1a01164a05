"""The methods by name."""

DEFAULT_METHOD = "time-correlated"
SIMULATIONS = ("monte-carlo", "chronological")
METHODS = ("traditional-reference", "traditional", "correction-factors", "time-correlated", "fuzzy", *SIMULATIONS)
