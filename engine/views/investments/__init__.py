"""Which alternative pays."""
