"""When failures, load and cost coincide."""
