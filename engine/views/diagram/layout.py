"""Nodes on a grid: the trunk straight from left to right, and laterals at right angles to it.

Each tree is cut into chains, the longest first. Laterals are placed from right to left, each just beyond all that
lies in its columns, so that the line down to one never crosses another.
"""

from collections import defaultdict, deque
from dataclasses import dataclass, field

from engine.views.diagram.differences import REMOVED
from engine.views.diagram.routing import Path, Router, Spot
from engine.views.diagram.scene import Scene

_LONGEST_DROP = 2  # a lateral of up to this many branches, with no forks, hangs straight from its node


@dataclass
class Layout:
    """Positions as (column, row); rows count downwards."""

    nodes: dict[str, Spot] = field(default_factory=dict)
    paths: dict[int, Path] = field(default_factory=dict)  # by branch, from its first node to its second
    busbars: list[Path] = field(default_factory=list)  # a node drawn out to make room for its branches


class _Forest:
    """A tree for each source, along closed branches; then what hangs on by a tie or a removed branch."""

    def __init__(self, scene: Scene) -> None:
        self.children: dict[str, list[str]] = defaultdict(list)
        self.above: dict[str, int] = {}  # the branch that leads to each node, or −1; parents come first
        self.roots: list[str] = []
        self.closed: dict[str, list[tuple[int, str]]] = defaultdict(list)
        weak = []
        for index, branch in enumerate(scene.branches):
            for near, far in (branch.ends, branch.ends[::-1]):
                if branch.open or branch.status == REMOVED:
                    weak.append((index, near, far))
                else:
                    self.closed[near].append((index, far))

        def grow_root(node: str) -> None:
            if node not in self.above:
                self.roots.append(node)
                self._grow(node, -1)

        nodes = sorted(
            scene.depth, key=lambda node: (scene.depth[node] < 0, node not in scene.sources, scene.depth[node])
        )
        for node in nodes:
            if scene.depth[node] >= 0 and self.closed[node]:
                grow_root(node)
        for node in nodes:
            while link := next((each for each in weak if each[1] in self.above and each[2] not in self.above), None):
                self.children[link[1]].append(link[2])
                self._grow(link[2], link[0])
            grow_root(node)

        self.height: dict[str, int] = {}
        self.size: dict[str, int] = {}
        for node in reversed(self.above):
            below = self.children[node]
            below.sort(key=lambda child: (-self.height[child], -self.size[child], child not in scene.sources))
            self.height[node] = 1 + (self.height[below[0]] if below else 0)
            self.size[node] = 1 + sum(self.size[child] for child in below)

    def _grow(self, start: str, branch: int) -> None:
        self.above[start] = branch
        queue = deque([start])
        while queue:
            near = queue.popleft()
            for index, far in self.closed[near]:
                if far not in self.above:
                    self.above[far] = index
                    self.children[near].append(far)
                    queue.append(far)

    def chain(self, node: str) -> list[str]:
        """The longest way down from a node."""
        found = [node]
        while self.children[found[-1]]:
            found.append(self.children[found[-1]][0])
        return found

    def drops(self, node: str) -> bool:
        return self.size[node] == self.height[node] <= _LONGEST_DROP


def _tree(forest: _Forest, root: str) -> Layout:
    """One tree with its trunk on row 0. Its paths run away from the root."""
    found = Layout()
    reach: dict[int, dict[float, float]] = {1: defaultdict(float), -1: defaultdict(float)}  # by side and column
    weight = {1: 0, -1: 0}
    # A lateral's first node, the spot that it leaves from, its side, and whether others leave from there too.
    waiting: list[tuple[str, Spot, int, bool]] = [(root, (-1, 0), 0, False)]
    while waiting:
        first, (x, y), side, shared = waiting.pop()
        chain = forest.chain(first)
        if side and forest.drops(first):
            for step, node in enumerate(chain, 1):
                found.nodes[node] = (x, y + side * step)
                found.paths[forest.above[node]] = [(x, y + side * (step - 1)), found.nodes[node]]
            reach[side][x] = abs(y) + len(chain)
            continue

        spans, laterals, column = [], [], x + 1
        for node in chain:
            by_side: dict[int, list[str]] = {1: [], -1: []}
            for child in forest.children[node][1:]:
                way = side or min(
                    by_side, key=lambda each: (len(by_side[each]), weight[each] * (not forest.drops(child)))
                )
                by_side[way].append(child)
                weight[way] += 0 if forest.drops(child) else forest.size[child]
            last = column
            for way, children in by_side.items():
                long = [child for child in children if not forest.drops(child)]
                laterals += [(child, column, way, len(long) > 1) for child in reversed(long)]
                for step, child in enumerate(filter(forest.drops, children), bool(long)):
                    laterals.append((child, column + step, way, False))
                    last = max(last, column + step)
            spans.append((column, last))
            column = last + 1

        row, path = 0.0, []
        if side:
            columns = range(int(x) + 1, int(column))
            depth = max(abs(y), *(reach[side][each] for each in columns)) + 1
            reach[side].update(dict.fromkeys([x, *columns], depth))
            row = side * depth
            path = [(x, row)] if shared else [(x, y), (x, row)]
            if shared:
                found.busbars.append([(x, y), (x, row)])
        for node, (left, right) in zip(chain, spans, strict=True):
            found.nodes[node] = (left, row)
            if path:
                found.paths[forest.above[node]] = [*path, (left, row)]
            if right > left:
                found.busbars.append([(left, row), (right, row)])
            path = [(right, row)]
        waiting += [(child, (at, row), way, many) for child, at, way, many in laterals]
    return found


def lay_out(scene: Scene) -> Layout:
    """Trees one under the other, and the ties and loops routed between them."""
    forest, whole, top = _Forest(scene), Layout(), 0.0
    for root in sorted(forest.roots, key=lambda node: forest.size[node] == 1):
        tree = _tree(forest, root)
        rows = [row for _, row in tree.nodes.values()]
        down = top - min(rows)
        top = down + max(rows) + 1
        whole.nodes |= {node: (x, y + down) for node, (x, y) in tree.nodes.items()}
        whole.busbars += [[(x, y + down) for x, y in path] for path in tree.busbars]
        whole.paths |= {index: [(x, y + down) for x, y in path] for index, path in tree.paths.items()}
    for node, index in forest.above.items():
        if index >= 0 and scene.branches[index].ends[0] == node:
            whole.paths[index].reverse()
    router = Router(whole.nodes.values(), [*whole.paths.values(), *whole.busbars])
    for index, branch in enumerate(scene.branches):
        if index not in whole.paths:
            whole.paths[index] = router.route(*(whole.nodes[end] for end in branch.ends))
    return whole
