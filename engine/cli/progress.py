"""Progress of long work on a terminal."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TextIO

from rich import progress
from rich.console import Console

from engine.methods.simulation.run import Progress, unwatched


@contextmanager
def progress_on(stream: TextIO) -> Iterator[Progress]:
    """A bar that is wiped when the work ends. A pipe or a file gets nothing."""
    if not stream.isatty():
        yield unwatched
        return
    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
    )
    with progress.Progress(*columns, console=Console(file=stream), transient=True, redirect_stdout=False) as bar:
        line = bar.add_task("Starting", total=1)
        yield lambda task, share: bar.update(line, description=task, completed=share)
