"""The measures that a search suggests."""
