"""One model of the network, which takes each part by its shape. The rules are in docs/methods/network-faults.md.

1. `topology` reduces the network to segments, meshes and ties, and `elements` says what can fail where.
2. `fault_outcomes` lists how protection clears each outage, by `radial` on the tree and `meshed` inside a mesh.
3. `trace` finds who then waits for which switch, and `reuse` copies what an alternative leaves unchanged.
   `traced_network` runs and caches all of this for a case.
4. `contingencies` adds rates and repair times, and `transfer` the limits on ties.
5. `interruptions` gives the `Outages`, with `trace_warnings`. `cut_set_coverage` says how much they leave out.

`plain` is a short cut through the tracing, for the search for measures. `flow` is a model of supply of its own, for
the points that stay connected.
"""
