"""A slow, literal reading of docs/methods/network-faults.md on plain records. It shares no code with the engine.

| File | Job |
|---|---|
| `grid` | The network as sets, and what reaches what |
| `failures` | All that can fail |
| `tripping` | Which devices open, for each way that some can be stuck |
| `restoration` | When each point is back, for each way that switching can fail |
| `backfeed` | What the ties can pick up |
| `flow` | How much load a set of edges can carry |
| `interruptions` | What single failures do to the points |
| `overlaps` | Outages that cut points off only together |
| `pricing` | From interruptions to each point's yearly indices |
| `shortage` | Energy shed from points that stay connected |
| `random_networks` | Seeded cases that mix every feature |

Branches and nodes must have different names, and profiles may vary by the hour only.
"""
