"""An investment over its life."""
