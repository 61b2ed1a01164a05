"""The case: its schema, validation, alternatives, scenarios and the built-in library."""
