"""What a network's shape alone says: its meshes, segments and ties, and when its switches can be worked.

`blocks` turns a graph into the tree of its bridges and meshes. `segments` does so for the parts between switches, and
`spans` holds sets of those. `switching_times` says when a switch can be worked, and `ties` finds the routes over the
open ones.
"""
