"""How a server is set up. The launcher passes it to the dashboard in environment variables."""

import os
from dataclasses import dataclass, field
from pathlib import Path

from platformdirs import user_data_path

from engine.files.sheet import Limits
from engine.workers import Workers


@dataclass(frozen=True)
class Settings:
    data_folder: Path
    limits: Limits = field(default_factory=Limits)
    workers: Workers = field(default_factory=Workers)

    @classmethod
    def from_environment(cls) -> "Settings":
        folder = Path(os.environ.get("GRIDWORTH_DATA") or user_data_path("gridworth", appauthor=False))
        workers = Workers(int(os.environ.get("GRIDWORTH_WORKERS") or 0), os.environ.get("GRIDWORTH_SCHEDULER", ""))
        return cls(folder, workers=workers)
