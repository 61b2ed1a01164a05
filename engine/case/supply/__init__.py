"""What a case says of its supply: the network's graph, its parts' failure data, and the units."""
