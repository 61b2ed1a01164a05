"""The importance of components."""
