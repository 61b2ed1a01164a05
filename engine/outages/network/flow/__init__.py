"""Partial loss of supply in a network with ratings or generating units, by enumerating its states."""
