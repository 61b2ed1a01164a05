"""Where the dashboard and the samples live, in a checkout and in an installed wheel."""

from pathlib import Path

_PACKAGE = Path(__file__).parent

DASHBOARD = _PACKAGE / "dashboard" if (_PACKAGE / "dashboard" / "app.py").exists() else _PACKAGE.parent
SAMPLES = DASHBOARD / "sample_cases"
LOOPBACK = "127.0.0.1"  # where the dashboard is served unless it is hosted
