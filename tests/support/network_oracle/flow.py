"""The most load that edges can carry from the sources, if power takes any route with room."""

from collections import defaultdict, deque

from tests.support.network_oracle.grid import ROOT

_SINK = "<sink>"
_NOTHING_KW = 1e-9


def unserved_kw(limits, loads):
    """The least load that is left over, by augmenting paths. `limits` is by edge and `loads` by vertex."""
    room = defaultdict(lambda: defaultdict(float))
    for (one, other), limit in limits.items():
        room[one][other] = room[other][one] = limit
    for vertex, load in loads.items():
        room[vertex][_SINK] = load
    while True:
        came_from, queue = {ROOT: None}, deque([ROOT])
        while queue and _SINK not in came_from:
            here = queue.popleft()
            for there, left in room[here].items():
                if left > _NOTHING_KW and there not in came_from:
                    came_from[there] = here
                    queue.append(there)
        if _SINK not in came_from:
            return sum(room[vertex][_SINK] for vertex in loads)
        path, here = [], _SINK
        while here != ROOT:
            path.append((came_from[here], here))
            here = came_from[here]
        sent = min(room[one][other] for one, other in path)
        for one, other in path:
            room[one][other] -= sent
            room[other][one] += sent


def fits(limits, loads):
    return unserved_kw(limits, loads) < 1000 * _NOTHING_KW
