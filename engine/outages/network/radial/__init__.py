"""Who is back when, on the tree of segments."""
