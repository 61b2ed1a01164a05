"""Settings for the whole suite. `--hypothesis-profile=thorough` searches much longer, with new seeds."""

import sys

import pytest
from hypothesis import HealthCheck, settings

_SHARED = {"deadline": None, "database": None, "suppress_health_check": [HealthCheck.too_slow]}

settings.register_profile("quick", max_examples=50, derandomize=True, **_SHARED)
settings.register_profile("thorough", max_examples=1000, derandomize=False, **_SHARED)
settings.load_profile("quick")


@pytest.fixture
def data_folder(tmp_path, monkeypatch):
    """For a test of the dashboard: it saves there, and opens on a small case."""
    monkeypatch.setenv("GRIDWORTH_DATA", str(tmp_path))
    monkeypatch.setenv("GRIDWORTH_SAMPLE", "trondheim")
    return tmp_path


@pytest.fixture(autouse=True)
def own_main_module(monkeypatch):
    """AppTest leaves app.py as `__main__`, which a process spawned by a later test would then run."""
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])
