"""The manual says what the program does."""

import re
import shlex
from pathlib import Path

import pytest
import typer.main

import engine
from engine import cli
from engine.case import library
from engine.views import reference

ROOT = Path(__file__).parent.parent


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def blocks(name, language):
    return re.findall(rf"```{language}\n(.*?)```", page(name), re.DOTALL)


def unmentioned(names, text):
    return [name for name in names if not re.search(rf"`{re.escape(name)}[` (]", text)]


def test_the_table_reference_is_current():
    text = page("case-format.md")
    assert text == reference.refreshed(text), "Run python -m engine.views.reference"
    assert "| `discount_rate` | Real discount rate | number ≥ 0, ≤ 1 | share | 0.07 |" in text
    assert not unmentioned(library.profiles(), text)


def test_the_smallest_case_costs_what_the_page_says(tmp_path):
    for name, table in re.findall(r"`(\w+\.csv)`\n\n```csv\n(.*?)```", page("case-format.md"), re.DOTALL):
        (tmp_path / name).write_text(table)
    assert engine.run(engine.load_case(tmp_path)).eic == pytest.approx(6000)


@pytest.mark.parametrize("name", ["case-format.md", "command-line.md"])
def test_the_commands_shown_succeed(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for line in blocks(name, "sh")[0].splitlines():
        with pytest.raises(SystemExit) as ending:
            cli.main(shlex.split(line)[1:])
        assert ending.value.code == 0, line


def test_the_python_example_runs(capsys):
    exec(blocks("command-line.md", "python")[0], {})
    assert "Circuit breaker at N2" in capsys.readouterr().out


def test_every_command_option_and_public_name_is_documented():
    group = typer.main.get_command(cli.app)
    parameters = [each for command in (group, *group.commands.values()) for each in command.params]
    options = [name for each in parameters for name in each.opts if name.startswith("--")]
    commands = [f"gridworth {name}" for name in group.commands]
    names = [*options, *commands, *engine.__all__, *engine.METHODS, *engine.sample_names()]
    assert not unmentioned(names, page("command-line.md"))


def test_every_json_key_is_documented():
    case = engine.load_case("trondheim")
    run, comparison = engine.run(case, "fuzzy").to_json(), engine.compare(case, "fuzzy").to_json()
    keys = [*run, *run["system"], *run["delivery_points"][0], *comparison, *comparison["alternatives"][0]]
    assert not unmentioned(keys, page("command-line.md"))


def test_every_method_has_a_section():
    assert set(engine.METHODS) <= set(re.findall(r"^#+ (.*)$", page("methods.md"), re.MULTILINE))


@pytest.mark.parametrize(
    "path", [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))], ids=lambda path: path.name
)
def test_links_lead_to_files(path):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", path.read_text(encoding="utf-8"))
    assert not [target for target in targets if not (path.parent / target).exists()]
