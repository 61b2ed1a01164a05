"""How large a file may be."""

from dataclasses import dataclass, replace

from engine.case.problems import refusal

MEGABYTE = 1_000_000


@dataclass(frozen=True)
class ReadLimits:
    """How much a reader accepts. The defaults hold a case of 1,000,000 branches with room to spare."""

    upload_mb: int = 500
    unpacked_mb: int = 2000
    rows: int = 5_000_000  # in one table, not counting its header
    files: int = 500
    columns: int = 1000
    cells_read: int = 0  # in the tables before this one, as the limit on cells is on their sum

    @property
    def cells(self) -> int:
        return self.rows * 10

    def check_upload(self, size: int, name: str = "") -> None:
        if size > self.upload_mb * MEGABYTE:
            raise refusal(
                f"This is {size / MEGABYTE:,.0f} MB, and the limit is {self.upload_mb:,} MB. "
                "Zip it, or split the case.",
                name,
            )

    def check_unpacked(self, size: int, name: str) -> None:
        if size > self.unpacked_mb * MEGABYTE:
            message = (
                f"This unpacks to {size / MEGABYTE:,.0f} MB, and the limit is {self.unpacked_mb:,} MB. Split the case."
            )
            raise refusal(message, name)

    def after(self, rows: int, columns: int) -> "ReadLimits":
        """The limits on what follows a grid of this size."""
        return replace(self, cells_read=self.cells_read + max(rows - 1, 0) * columns)

    def holds(self, rows: int, columns: int) -> bool:
        """Whether a grid fits. `rows` counts its header, and the limits do not."""
        return rows - 1 <= self.rows and columns <= self.columns and self.after(rows, columns).cells_read <= self.cells

    def check_grid(self, rows: int, columns: int, name: str, filled: int | None = None) -> None:
        """Refuse a grid that does not fit. `rows` counts its header."""
        if rows - 1 > self.rows:
            raise refusal(f"This has {rows - 1:,} rows, and the limit is {self.rows:,}. Split the case.", name)
        if filled is not None and rows * columns > max(1_000_000, 100 * filled):
            raise refusal(
                f"This spans {rows:,} rows and {columns:,} columns, but fills only {filled:,} cells. "
                "Delete stray cells far from the table.",
                name,
            )
        if columns > self.columns or (rows - 1) * columns > self.cells:
            raise refusal(
                f"This spans {rows:,} rows and {columns:,} columns, and the limits are {self.columns:,} columns and "
                f"{self.cells:,} cells. Delete stray cells far from the table.",
                name,
            )
        if not self.holds(rows, columns):
            raise refusal(
                f"With this, the tables hold {self.after(rows, columns).cells_read:,} cells, and the limit is "
                f"{self.cells:,} for all of them together. Leave out sheets and columns that are not needed.",
                name,
            )
