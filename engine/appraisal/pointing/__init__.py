"""Planning by pointing at a part of the network.

`fault` tells what a branch's failures come to, with `switching` naming what is operated, and `point` which failures
cost a delivery point most. Both price the engine's own outages, through `excerpts`. `selection` finds what was pointed
at, `measures` says what can be built there, `prices` what that costs, and `proposal` what it is worth.
"""
