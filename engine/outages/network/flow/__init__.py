"""The shortage of points that stay connected, because of ratings, source capacities and units on nodes.

1. The network: `rated_network` sorts the limits into bridges and meshes. A `mesh` has a `mesh_circuit`, outage `modes`
   and their `states`. In each state, `routing` writes the load flow as the linear limits of `mesh_limits`.
2. The load: `loads` follows the scenario, `subsystems` picks the limits that it can pass, and `load_cells` groups it.
3. What is shed: `flow_study` takes the limits in turn, with a `shedder` for each mesh. The rules are in `shedding`,
   which calls `simplex`. The results are kept in `lost_shares`.
4. The outages: `subsystem_shedding` gathers those by lot, `shortage_timing` adds lengths and seasons, and
   `subsystem_outages` lists them. `flow_outages` runs and caches steps 1 to 4, and adds `flow_warnings`.
5. The findings: `losses` feeds `bulk_indices` and `network_risk`, which `bulk_findings` gathers.

`mesh_capacity` gives a mesh's limits on loads alone, for back-feeds and for the search for open points.
"""
