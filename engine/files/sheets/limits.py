"""How large a file may be."""

from dataclasses import dataclass

from engine.case.problems import refusal

MEGABYTE = 1_000_000
MOST_COLUMNS = 1000


@dataclass(frozen=True)
class ReadLimits:
    """How much a reader accepts. The defaults hold a case of 1,000,000 branches with room to spare."""

    upload_mb: int = 500
    unpacked_mb: int = 2000
    rows: int = 5_000_000  # in one table
    files: int = 500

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

    def check_grid(self, rows: int, columns: int, name: str, filled: int | None = None) -> None:
        if rows > self.rows:
            raise refusal(f"This has {rows:,} rows, and the limit is {self.rows:,}. Split the case.", name)
        if filled is not None and rows * columns > max(1_000_000, 100 * filled):
            raise refusal(
                f"This spans {rows:,} rows and {columns:,} columns, but fills only {filled:,} cells. "
                "Delete stray cells far from the table.",
                name,
            )
        if columns > MOST_COLUMNS or rows * columns > self.cells:
            raise refusal(
                f"This spans {rows:,} rows and {columns:,} columns, and the limits are {MOST_COLUMNS:,} columns and "
                f"{self.cells:,} cells. Delete stray cells far from the table.",
                name,
            )
