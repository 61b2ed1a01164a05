"""The `gridworth` command, with a module for each of its commands.

A command imports the engine inside its function, so that help is instant and a short run loads only what it needs.
"""

import atexit
import gc
import os
import sys

import typer

from engine.case.problems import CaseError
from engine.cli import check, compare, convert, dashboard, expand, fit, history, plan, report, run, suggest, template

BAD_INPUT = 2

app = typer.Typer(
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.callback(invoke_without_command=True)(dashboard.dashboard)
for command in (
    run.run,
    compare.compare,
    suggest.suggest,
    plan.plan,
    expand.expand,
    history.history,
    check.check,
    convert.convert,
    report.report,
    template.template,
):
    app.command()(command)
app.add_typer(fit.app, name="fit")


def main(arguments: list[str] | None = None) -> None:
    """Run a command, and exit with its status."""
    if arguments is None:  # the process is this command's own
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the matrices are small, and long work goes to processes
        gc.set_threshold(200_000)  # importing makes many objects and no garbage
        atexit.register(gc.freeze)
    try:
        app(arguments, prog_name="gridworth")
    except CaseError as error:
        from engine.cli.output import tell_refusal

        tell_refusal(error)
        sys.exit(BAD_INPUT)
