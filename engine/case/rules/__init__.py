"""Consistency rules. Each is a small function from a case to the problems that it finds."""
