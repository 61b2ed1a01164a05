"""From raw records, a fault log or meter readings, to the profiles and rates of a case."""
