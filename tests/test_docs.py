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

ROOT = Path(__file__).resolve().parent.parent
DOCS = ROOT / "docs"
INDEX = DOCS / "README.md"
PAGES = sorted(set(DOCS.rglob("*.md")) - {INDEX})


def page(name):
    return (DOCS / name).read_text(encoding="utf-8")


def blocks(name, language):
    return re.findall(rf"```{language}\n(.*?)```", page(name), re.DOTALL)


def unmentioned(names, text):
    return [name for name in names if not re.search(rf"`{re.escape(name)}[` (]", text)]


def prose(path):
    return re.sub(r"```.*?```", "", path.read_text(encoding="utf-8"), flags=re.DOTALL)


def links(path):
    """The file and the anchor of each link within the repository."""
    targets = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(path))
    return [((path.parent / file).resolve() if file else path, anchor) for file, anchor in targets]


def anchors(path):
    """The anchors that GitHub gives a page's headings."""
    headings = re.findall(r"^#+ (.*)$", prose(path), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_the_table_reference_is_current():
    text = reference.PAGE.read_text(encoding="utf-8")
    assert text == reference.refreshed(text), "Run python -m engine.views.reference"
    assert "| `discount_rate` | Real discount rate | number ≥ 0, ≤ 1 | share | 0.07 |" in text
    assert not unmentioned(library.profiles(), text)


def test_the_smallest_case_costs_what_the_page_says(tmp_path):
    for name, table in re.findall(r"`(\w+\.csv)`\n\n```csv\n(.*?)```", page("data/building-a-case.md"), re.DOTALL):
        (tmp_path / name).write_text(table)
    assert engine.run(engine.load_case(tmp_path)).eic == pytest.approx(6000)


@pytest.mark.parametrize("name", ["data/building-a-case.md", "reference/command-line.md"])
def test_the_commands_shown_succeed(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for line in blocks(name, "sh")[0].splitlines():
        with pytest.raises(SystemExit) as ending:
            cli.main(shlex.split(line)[1:])
        assert ending.value.code == 0, line


def test_the_python_example_runs(capsys):
    exec(blocks("reference/python.md", "python")[0], {})
    assert "Circuit breaker at N2" in capsys.readouterr().out


def test_the_composite_example_runs(capsys):
    exec(blocks("methods/composite-damage.md", "python")[0], {})
    assert float(capsys.readouterr().out) > 0


def test_every_command_option_and_method_is_documented():
    group = typer.main.get_command(cli.app)
    every = [group, *group.commands.values(), *group.commands["fit"].commands.values()]
    parameters = [each for command in every for each in command.params]
    options = [name for each in parameters for name in each.opts if name.startswith("--")]
    commands = [f"gridworth {name}" for name in group.commands]
    assert not unmentioned([*options, *commands, *engine.METHODS], page("reference/command-line.md"))


def test_every_public_name_is_documented():
    assert not unmentioned(engine.__all__, page("reference/python.md"))


def test_every_sample_is_documented():
    assert not unmentioned(engine.sample_names(), page("start/samples.md"))


def test_every_json_key_is_documented():
    case = engine.load_case("trondheim")
    run, comparison = engine.run(case, "fuzzy").to_json(), engine.compare(case, "fuzzy").to_json()
    keys = [*run, *run["system"], *run["delivery_points"][0], *comparison, *comparison["alternatives"][0]]
    assert not unmentioned(keys, page("reference/json.md"))


def test_every_method_links_to_its_description():
    linked = re.findall(r"\[`([\w-]+)`\]\(", page("methods/cost-model.md"))
    assert set(engine.METHODS) <= set(linked)


@pytest.mark.parametrize(
    "path", [ROOT / "README.md", INDEX, *PAGES], ids=lambda path: path.relative_to(ROOT).as_posix()
)
def test_links_lead_to_files_and_headings(path):
    assert not [file for file, _ in links(path) if not file.exists()]
    assert not [(file, anchor) for file, anchor in links(path) if anchor and anchor not in anchors(file)]


def test_the_index_lists_every_page_once():
    assert sorted(file for file, _ in links(INDEX)) == PAGES


def test_the_readme_ends_with_the_pages_of_the_index_in_their_order():
    assert links(ROOT / "README.md")[-len(PAGES) :] == links(INDEX)


def test_the_architecture_names_files_that_exist():
    paths = re.findall(r"`((?:engine|pages)/[a-z_/.]+)`", (ROOT / "docs" / "architecture.md").read_text("utf-8"))
    assert len(paths) > 20 and not [path for path in paths if not (ROOT / path).exists()]
