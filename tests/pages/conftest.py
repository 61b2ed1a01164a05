import pytest


@pytest.fixture(autouse=True)
def always_in_a_folder(data_folder):
    return data_folder
