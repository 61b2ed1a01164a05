"""How assets age: life `laws`, the `health` curve, and the rates that follow for each year of a study."""
