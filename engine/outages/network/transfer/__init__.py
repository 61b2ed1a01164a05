"""Whether the load that is moved over a tie fits."""
