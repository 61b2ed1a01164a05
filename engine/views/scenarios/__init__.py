"""Whether the choice survives other assumptions."""
