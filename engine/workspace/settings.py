"""How a server is set up. The launcher passes it to the dashboard in environment variables."""

import os
from dataclasses import dataclass, field
from pathlib import Path

from platformdirs import user_data_path

from engine.files.sheet import Limits


@dataclass(frozen=True)
class Settings:
    data_folder: Path
    limits: Limits = field(default_factory=Limits)

    @classmethod
    def from_environment(cls) -> "Settings":
        return cls(Path(os.environ.get("GRIDWORTH_DATA") or user_data_path("gridworth", appauthor=False)))
