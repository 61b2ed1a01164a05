"""Suggesting the set of measures with the greatest net benefit."""
