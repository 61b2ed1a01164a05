import pytest


@pytest.fixture(autouse=True)
def data_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("GRIDWORTH_DATA", str(tmp_path))
    monkeypatch.setenv("GRIDWORTH_SAMPLE", "trondheim")
    return tmp_path
