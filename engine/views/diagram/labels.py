"""Names placed beside their symbols, where they cover nothing. All lengths are in pixels."""

from itertools import pairwise

import numpy as np

from engine.views.diagram.routing import Path, Spot

_BORDER = 150
_LETTER = 0.58  # mean width of a letter, as a share of the font size
_POSITIONS = {
    "top center": (0, -1),
    "bottom center": (0, 1),
    "middle right": (1, 0),
    "middle left": (-1, 0),
    "top right": (1, -1),
    "top left": (-1, -1),
    "bottom right": (1, 1),
    "bottom left": (-1, 1),
}


class Space:
    """Which pixels are taken, in a drawing from (0, 0) to `corner` with `margin` at its left and right."""

    def __init__(self, corner: Spot, margin: float) -> None:
        self.taken = np.ones((int(corner[0]) + 2 * _BORDER, int(corner[1]) + 2 * _BORDER), bool)
        self.taken[max(_BORDER - int(margin), 1) : _BORDER + int(corner[0] + margin)] = False

    def _box(self, x: float, y: float, half_width: float, half_height: float) -> np.ndarray:
        left, top = (max(round(value + _BORDER), 0) for value in (x - half_width, y - half_height))
        return self.taken[left : round(x + half_width + _BORDER), top : round(y + half_height + _BORDER)]

    def add_mark(self, spot: Spot, size: float) -> None:
        self._box(*spot, size / 2, size / 2)[:] = True

    def add_line(self, path: Path) -> None:
        for (x, y), (to_x, to_y) in pairwise(path):
            self._box((x + to_x) / 2, (y + to_y) / 2, abs(to_x - x) / 2 + 2, abs(to_y - y) / 2 + 2)[:] = True

    def place(self, spot: Spot, size: float, letters: int, font: float) -> str | None:
        """Take room for a name beside a symbol of some size. Returns Plotly's text position, or None."""
        half_width, half_height = letters * font * _LETTER / 2 + 1, font / 2
        for position, (dx, dy) in _POSITIONS.items():
            x, y = spot[0] + dx * (size / 2 + 2 + half_width), spot[1] + dy * (size / 2 + 2 + half_height)
            box = self._box(x, y, half_width, half_height)
            if not box.any():
                box[:] = True
                return position
        return None
