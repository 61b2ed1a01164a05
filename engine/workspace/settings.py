"""How a server is set up. The launcher, Docker or a hosting service passes it in environment variables."""

import ipaddress
import os
from dataclasses import dataclass, field, replace
from pathlib import Path

from platformdirs import user_data_path

from engine.case.problems import quoted, refusal
from engine.files.read import sample_names
from engine.files.sheets.limits import ReadLimits
from engine.methods.simulation.run import Effort
from engine.resources import LOOPBACK
from engine.workers import Workers

FIRST_SAMPLE = "utility"
HOSTED_CACHE_MB = 600  # the first page of that sample takes over half of it
_ANSWERS = dict.fromkeys(("1", "true", "yes", "on"), True) | dict.fromkeys(("", "0", "false", "no", "off"), False)


def is_loopback(address: str | None) -> bool:
    """Whether only this computer can reach an address. No address at all means every interface."""
    try:
        return ipaddress.ip_address(address or "").is_loopback
    except ValueError:
        return (address or "").lower() == "localhost"


def _number(name: str, default: int, least: int = 1) -> int:
    variable = f"GRIDWORTH_{name.upper()}"
    text = os.environ.get(variable, "").strip() or str(default)
    if not text.isdecimal() or int(text) < least:
        raise refusal(f"{variable} must be a whole number of {least} or more, not {quoted(text)}.")
    return int(text)


def _asked_to_host() -> bool:
    text = os.environ.get("GRIDWORTH_HOSTED", "").strip()
    if text.lower() not in _ANSWERS:
        raise refusal(f"GRIDWORTH_HOSTED must be 1 or 0, not {quoted(text)}.")
    return _ANSWERS[text.lower()]


def data_folder() -> Path:
    """GRIDWORTH_DATA from the working folder, or else the system's place for a user's data."""
    given = os.environ.get("GRIDWORTH_DATA")
    return Path(os.path.expanduser(given)).absolute() if given else user_data_path("gridworth", appauthor=False)  # noqa: PTH111


def _first_sample() -> str:
    name = os.environ.get("GRIDWORTH_SAMPLE", "").strip() or FIRST_SAMPLE
    if name != FIRST_SAMPLE and name not in sample_names():
        raise refusal(f"GRIDWORTH_SAMPLE must be one of {', '.join(sample_names())}, not {quoted(name)}.")
    return name


@dataclass(frozen=True)
class Hosting:
    """What a shared server allows. Each is set by GRIDWORTH_ and its name in capitals."""

    upload_mb: int = 10
    unpacked_mb: int = 50
    rows: int = 100_000
    years: int = 1_000_000
    cases: int = 5
    heavy_jobs: int = 1
    job_seconds: int = 300
    store_mb: int = 500
    keep_days: int = 7

    @classmethod
    def from_environment(cls) -> "Hosting":
        return cls(**{name: _number(name, usual, 2 if name == "years" else 1) for name, usual in vars(cls()).items()})

    @property
    def limits(self) -> ReadLimits:
        return ReadLimits(self.upload_mb, self.unpacked_mb, self.rows, files=100)

    def allowed(self, effort: Effort) -> Effort:
        """A simulation within the limit. One that runs until it is precise stops there too."""
        too_long = effort.years > self.years if effort.years else bool(effort.precision)
        return replace(effort, years=self.years) if too_long else effort


@dataclass(frozen=True)
class Settings:
    data_folder: Path
    limits: ReadLimits = field(default_factory=ReadLimits)
    workers: Workers = field(default_factory=Workers)
    cache_mb: int = 1500
    hosting: Hosting | None = None  # None on a planner's own computer
    sample: str = FIRST_SAMPLE  # which a new visitor sees

    @classmethod
    def from_environment(cls, address: str | None = LOOPBACK) -> "Settings":
        """The settings of a server at an address. One that others can reach is always hosted."""
        folder = data_folder()
        hosted = _asked_to_host() or not is_loopback(address)
        workers = Workers(_number("workers", int(hosted), 0), os.environ.get("GRIDWORTH_SCHEDULER", ""))
        if not hosted:
            return cls(folder, workers=workers, cache_mb=_number("cache_mb", cls.cache_mb), sample=_first_sample())
        hosting = Hosting.from_environment()
        # A store of its own: the owner's workspaces must neither expire nor be served.
        cache_mb = _number("cache_mb", HOSTED_CACHE_MB)
        return cls(folder / "hosted", hosting.limits, workers, cache_mb, hosting, _first_sample())
