"""The colours and the scale of a slide's content, and where on the slide it may stand."""

from dataclasses import dataclass

from pptx.util import Inches, Pt

Box = tuple[int, int, int, int]  # left, top, width and height, in PowerPoint's units (EMU)

# Content is laid out in inches on this sheet, whose part from (MARGIN, TOP) to (WIDTH − MARGIN, BOTTOM) fills the room.
WIDTH, HEIGHT, MARGIN, TOP, BOTTOM = 13.333, 7.5, 0.6, 1.2, 7.0
INNER = WIDTH - 2 * MARGIN


@dataclass(frozen=True)
class Look:
    """The defaults are Gridworth's own."""

    room: Box = (Inches(MARGIN), Inches(TOP), Inches(INNER), Inches(BOTTOM - TOP))
    hides_bars: bool = False  # the paper is too near the charts' own colours
    paper: str = "#FFFFFF"
    ink: str = "#1B2733"
    quiet: str = "#5A6672"
    accent: str = "#1769A6"
    pale: str = "#F2F5F8"
    grid: str = "#E4E9EE"

    @property
    def _stretch(self) -> tuple[float, float]:
        return self.room[2] / INNER, self.room[3] / (BOTTOM - TOP)

    def box(self, left: float, top: float, width: float, height: float) -> Box:
        across, down = self._stretch
        corner = self.room[0] + round((left - MARGIN) * across), self.room[1] + round((top - TOP) * down)
        return *corner, round(width * across), round(height * down)

    def points(self, size: float) -> Pt:
        """A size of type that takes the same share of the room as it does of the sheet."""
        across, down = self._stretch
        scale = min((across * down) ** 0.5, 1.12 * min(across, down)) / Inches(1)
        return Pt(max(round(2 * size * scale) / 2, 1))
