"""How much the method matters."""
