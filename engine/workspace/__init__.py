"""What a planner has open, and keeping it."""
