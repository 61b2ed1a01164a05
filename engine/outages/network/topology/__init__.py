"""What a network's shape alone says: its meshes, segments and ties, and when its switches can be worked."""
