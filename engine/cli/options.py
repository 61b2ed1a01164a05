"""The arguments and options that several commands share."""

from typing import Annotated

import typer

from engine.methods.names import METHODS

CaseName = Annotated[
    str, typer.Argument(metavar="CASE", help="A folder, a zip, a workbook, a network's file, or a sample's name.")
]
Method = Annotated[str, typer.Option(metavar="M", help=f"One of: {', '.join(METHODS)}.")]
ScenarioName = Annotated[str | None, typer.Option(metavar="ID", help="A scenario that the case holds.")]
Years = Annotated[int | None, typer.Option(metavar="N", help="Years to simulate; with --precision, the most.")]
Seed = Annotated[int | None, typer.Option(metavar="N", help="Picks a simulation's random numbers; else 0.")]
Precision = Annotated[
    float | None,
    typer.Option(metavar="SHARE", help="Simulate until the cost's standard error is this share of it, such as 0.01."),
]
WorkerCount = Annotated[
    int, typer.Option(min=0, max=256, metavar="N", help="Processes for long work; 0 is every core.")
]
Scheduler = Annotated[str, typer.Option(metavar="ADDRESS", help="A Dask cluster for long work.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON, with every row and every digit.")]
DecimalMark = Annotated[str | None, typer.Option(metavar="point|comma", help="Settles numbers such as 1,250.")]
MappingFile = Annotated[
    str | None, typer.Option(metavar="FILE", help="A JSON file that says what unknown sheets and headers are.")
]
Encoding = Annotated[
    str | None, typer.Option(metavar="NAME", help="Code page of CSV files that are not Unicode, such as cp1252.")
]
