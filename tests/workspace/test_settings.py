import os

import pytest

from engine import CaseError, cli
from engine.cli import launch
from engine.methods.simulation.run import Effort
from engine.workspace.settings import Hosting, Settings


@pytest.fixture(autouse=True)
def environment(monkeypatch, tmp_path):
    monkeypatch.setenv("GRIDWORTH_HOSTED", "")
    monkeypatch.setenv("GRIDWORTH_DATA", str(tmp_path))


@pytest.mark.parametrize("address", ["127.0.0.1", "localhost", "::1"])
def test_a_server_on_loopback_is_the_planners_own(address):
    assert Settings.from_environment(address).hosting is None


@pytest.mark.parametrize("address", [None, "", "0.0.0.0", "::", "192.0.2.1", "localhost.example"])
def test_any_other_server_is_hosted_whatever_it_is_told(address, monkeypatch, tmp_path):
    monkeypatch.setenv("GRIDWORTH_HOSTED", "0")
    settings = Settings.from_environment(address)
    assert (settings.hosting, settings.workers.count, settings.limits.upload_mb) == (Hosting(), 1, 10)
    assert settings.data_folder == tmp_path / "hosted"


@pytest.mark.parametrize(
    ("name", "value"), [("HOSTED", "ture"), ("YEARS", "1"), ("CASES", "-1"), ("STORE_MB", "1GB"), ("SAMPLE", "oslo")]
)
def test_a_bad_variable_is_named(name, value, monkeypatch):
    monkeypatch.setenv(f"GRIDWORTH_{name}", value)
    with pytest.raises(CaseError, match=f"GRIDWORTH_{name} must be"):
        Settings.from_environment(None)


def test_no_simulation_outruns_the_limit():
    allowed = Hosting(years=500).allowed
    assert allowed(Effort(501, 7)) == Effort(500, 7)
    assert allowed(Effort(precision=0.01)) == Effort(500, precision=0.01)
    assert [allowed(Effort()), allowed(Effort(20))] == [Effort(), Effort(20)]


def test_the_command_opens_to_others_only_when_hosted(monkeypatch, capsys):
    started = []
    monkeypatch.setattr(launch, "free_port", lambda port, host: 8501)
    monkeypatch.setattr(
        launch, "serve", lambda port, browser, host: started.extend(launch.server_command(port, browser, host)) or 0
    )
    with pytest.raises(SystemExit, match="2"):
        cli.main(["--host", "0.0.0.0"])
    assert "Add --hosted" in capsys.readouterr().err and not started
    with pytest.raises(SystemExit, match="0"):
        cli.main(["--hosted", "--host", "0.0.0.0"])
    assert {"--server.address=0.0.0.0", "--server.maxUploadSize=10", "--client.showErrorDetails=none"} <= set(started)


@pytest.mark.parametrize(("flags", "count"), [(["--hosted"], 1), (["--hosted", "--workers", "0"], 0), ([], 0)])
def test_the_workers_of_a_server(flags, count, monkeypatch):
    monkeypatch.setattr(os, "environ", dict(os.environ))
    monkeypatch.setattr(launch, "serve", lambda port, browser, host: 0)
    with pytest.raises(SystemExit):
        cli.main(flags)
    assert Settings.from_environment().workers.count == count
