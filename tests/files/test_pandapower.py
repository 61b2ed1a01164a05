"""The importer's published address keeps working."""

import subprocess
import sys
from pathlib import Path

import pytest

import engine

RELEASED = {
    "assumptions": "Assumptions, LARGEST, NUMBERS",
    "convert": "Assumptions, Imported, Limits, Saved, read_network, to_case",
    "grid": "Grid, KINDS, identifiers",
    "saved": "Elements, Limits, Saved, read_saved",
}


@pytest.mark.parametrize(
    "statement",
    [
        "from engine.files.pandapower.{module} import {names}",
        "import engine.files.pandapower.{module}; assert engine.files.pandapower.{module} is home",
        "import engine.files.pandapower.{module} as alias; assert alias is home",
        "from engine.files.pandapower import {module}; assert {module} is home",
    ],
)
def test_each_form_of_import_works_in_a_fresh_interpreter(statement):
    lines = (
        f"from engine.files.importers{'' if module == 'assumptions' else '.pandapower'} import {module} as home; "
        + statement.format(module=module, names=names)
        for module, names in RELEASED.items()
    )
    subprocess.run([sys.executable, "-c", "\n".join(lines)], check=True, cwd=Path(engine.__file__).parents[1])
