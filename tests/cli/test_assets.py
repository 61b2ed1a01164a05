import json

import pytest

from engine import save_case
from tests.support.assets import twenty_transformers


def test_run_ranks_the_components_and_sizes_the_pool(gridworth, tmp_path):
    save_case(twenty_transformers(), tmp_path / "pool")
    found = json.loads(gridworth("run", str(tmp_path / "pool"), "--importance", "--json").out)
    assert found["spares"][0]["best"] == 2
    assert found["importance"]["components"][0]["eic"]["share"] == pytest.approx(1 / 20)
    assert "would save most" in gridworth("run", "ring", "--importance").out
