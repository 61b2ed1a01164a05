"""The selected part of a network: its fault or its costs, and what building there is worth."""
