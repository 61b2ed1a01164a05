"""The methods by name. This imports nothing, so that the command's help is instant.

To add a method, name it here, give it a label and a colour in `engine.views`, and then, by its family:

- An *expectation* is the slot sum over a simplified `Model`. Simplify it in `expectation.expected.as_seen_by`.
- A *simulation* is a `simulation.batch.Simulator`, which yields priced failures. List it in `simulation.setup`.
- Any other makes a `Result` around a `Tally` of its own, as `fuzzy` does. Give it a branch in `Solver._work`.

If it leaves out a setting of the scenario, say so in `not_applied`.
"""

EXPECTATIONS = ("traditional-reference", "traditional", "correction-factors", "time-correlated")
SIMULATIONS = ("monte-carlo", "chronological")
METHODS = (*EXPECTATIONS, "fuzzy", *SIMULATIONS)
DEFAULT_METHOD = "time-correlated"


def expected_method(method: str) -> str:
    """The one of `EXPECTATIONS` that stands in for a method where only a mean is needed."""
    return method if method in EXPECTATIONS else DEFAULT_METHOD
