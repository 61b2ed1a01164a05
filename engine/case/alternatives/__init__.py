"""Alternatives as rows of `changes`: applying, editing and describing them. `engine.case.steps` builds the rows."""
