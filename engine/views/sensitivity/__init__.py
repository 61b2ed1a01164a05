"""Which assumption decides."""
