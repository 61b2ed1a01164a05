"""Right-angled routes for ties and loops, through the gaps between what is already drawn."""

import heapq
from collections.abc import Iterable
from itertools import pairwise

Spot = tuple[float, float]
Path = list[Spot]
_Cell = tuple[int, int]  # in half steps of the layout's grid

_STEPS = ((1, 0), (0, 1), (-1, 0), (0, -1))
_TURN, _CROSSING, _OVERLAP = 2, 5, 30  # costs, in steps
_HASTE = 1.5  # weight of the A* estimate: a slightly longer route, found much sooner


def _cell(spot: Spot) -> _Cell:
    return round(2 * spot[0]), round(2 * spot[1])


class Router:
    def __init__(self, nodes: Iterable[Spot], paths: Iterable[Path]) -> None:
        self.nodes = {_cell(node) for node in nodes}
        self.cells: set[_Cell] = set()
        self.edges: set[_Cell] = set()  # each as the sum of its two cells
        for path in paths:
            self._occupy(path)

    def _occupy(self, path: Path) -> None:
        for (x, y), (to_x, to_y) in pairwise(map(_cell, path)):
            dx, dy = (to_x > x) - (to_x < x), (to_y > y) - (to_y < y)
            for _ in range(abs(to_x - x) + abs(to_y - y)):
                self.edges.add((2 * x + dx, 2 * y + dy))
                x, y = x + dx, y + dy
                self.cells.add((x, y))

    def route(self, start: Spot, end: Spot) -> Path:
        """The corners of a short route that passes through no node, and along or across few lines."""
        goal = _cell(end)
        queue = [(0.0, 0, _cell(start), (0, 0), _cell(start))]
        before: dict[_Cell, _Cell] = {}
        while goal not in before:
            _, cost, cell, heading, last = heapq.heappop(queue)
            if cell in before:
                continue
            before[cell] = last
            for step in _STEPS:
                to = (cell[0] + step[0], cell[1] + step[1])
                if to in before or (to in self.nodes and to != goal):
                    continue
                overlaps = (cell[0] + to[0], cell[1] + to[1]) in self.edges
                total = cost + 1 + _TURN * (step != heading) + _CROSSING * (to in self.cells) + _OVERLAP * overlaps
                left = abs(goal[0] - to[0]) + abs(goal[1] - to[1])
                heapq.heappush(queue, (total + _HASTE * left, total, to, step, cell))
        cells = [goal]
        while before[cells[-1]] != cells[-1]:
            cells.append(before[cells[-1]])
        corners = [b for a, b, c in zip(cells, cells[1:], cells[2:], strict=False) if a[0] != c[0] and a[1] != c[1]]
        path = [start, *((x / 2, y / 2) for x, y in reversed(corners)), end]
        self._occupy(path)
        return path
