"""`gridworth fit faults`, `gridworth fit meter` and `gridworth fit lives`."""

from typing import Annotated

import typer

from engine.cli.options import AsJson, DecimalMark, Encoding

app = typer.Typer(
    rich_markup_mode=None, no_args_is_help=True, help="Fit rates, profiles and lives to your own records."
)

Files = Annotated[list[str], typer.Argument(metavar="FILE", help="CSV files, workbooks, zips or folders, read as one.")]
Zone = Annotated[str, typer.Option(metavar="NAME", help="The network's time zone, such as Europe/Oslo.")]
Dates = Annotated[str, typer.Option(metavar="day|month", help="What comes first in a date such as 03/04/2024.")]
Columns = Annotated[
    list[str] | None, typer.Option("--column", metavar="ROLE=HEADER", help="The column for a role; ROLE= is none.")
]
Where = Annotated[
    list[str] | None, typer.Option(metavar="CONDITION", help="Keep rows such as Region=North or Customers>0.")
]
Sheets = Annotated[list[str] | None, typer.Option("--sheet", metavar="NAME", help="A sheet or zipped file to read.")]
SkipBad = Annotated[bool, typer.Option("--skip-bad", help="Go on without the cells that cannot be read.")]
Into = Annotated[str, typer.Option(metavar="CASE", help="A case to put the fit into; needs --out.")]
Out = Annotated[
    str, typer.Option("--out", metavar="OUT", help="Where to save that case: a folder, a .zip or an .xlsx.")
]


@app.command()
def faults(
    files: Files,
    zone: Zone = "",
    dates: Dates = "",
    columns: Columns = None,
    unit: Annotated[str, typer.Option(metavar="U", help="Of durations: hours, minutes, seconds or days.")] = "",
    where: Where = None,
    sheets: Sheets = None,
    first_day: Annotated[str, typer.Option("--from", metavar="DAY", help="First day on which the log was kept.")] = "",
    last_day: Annotated[str, typer.Option("--until", metavar="DAY", help="Its last day, such as 2024-12-31.")] = "",
    skip_bad: SkipBad = False,
    into: Into = "",
    out: Out = "",
    target: Annotated[
        str, typer.Option(metavar="ID", help="The component type or event that all the faults are of.")
    ] = "",
    parts: Annotated[
        list[str] | None,
        typer.Option(
            "--part", metavar="P", help="Put in only: profiles, rate, duration, distribution, planned, history."
        ),
    ] = None,
    covers: Annotated[
        float | None, typer.Option(metavar="X", help="The km or branches of --target that the log covers.")
    ] = None,
    as_json: AsJson = False,
    decimal: DecimalMark = None,
    encoding: Encoding = None,
) -> None:
    """Fit the rate, duration and time profiles of faults to a log."""
    from engine.cli import records
    from engine.cli.output import print_json, say, tell
    from engine.records.faults.columns import ROLES
    from engine.records.faults.fit import fit_faults
    from engine.records.faults.into_case import with_log
    from engine.records.faults.log import read_log
    from engine.views.records import sentences
    from engine.views.records.as_json import faults_json

    said = {"zone": zone, "dates": dates, "unit": unit, "first_day": first_day, "last_day": last_day}
    answers = records.answers_from(columns, where, sheets, decimal, skip_bad=skip_bad, **said)
    case = records.case_to_fill(into, out, target=target, part=parts, covers=covers)
    with records.naming_flags():
        log = read_log(records.table_in(files, answers, encoding), answers)
        fit, planned = (fit_faults(log.incidents, log.period, planned=each) for each in (False, True))
        tell("Warning", [*log.reading.left_out, *sentences.fault_notes(log, fit)])
        if case is not None:
            records.save(*with_log(case, log, target, parts, covers), out)
    if as_json:
        print_json(faults_json(log, fit, planned))
        return
    lines = [sentences.fault_summary(log, fit), sentences.planned_summary(planned)]
    if fit:
        lines += [sentences.pattern_verdict(fit.failures), sentences.distribution_verdict(fit)]
    for line in filter(None, (*lines, *sentences.how_read(log.reading, ROLES))):
        say(line)


@app.command()
def meter(
    files: Files,
    zone: Zone = "",
    dates: Dates = "",
    columns: Columns = None,
    unit: Annotated[str, typer.Option(metavar="U", help="Of readings: W, kW, MW, GW, Wh, kWh, MWh or GWh.")] = "",
    stamp: Annotated[str, typer.Option(metavar="start|end", help="Which end of its interval a time is.")] = "",
    readings: Annotated[
        str, typer.Option(metavar="interval|register", help="An interval's use, or a running total.")
    ] = "",
    where: Where = None,
    sheets: Sheets = None,
    skip_bad: SkipBad = False,
    into: Into = "",
    out: Out = "",
    meters: Annotated[str, typer.Option(metavar="FILE", help="A table of meter, delivery_point and sector.")] = "",
    point: Annotated[str, typer.Option(metavar="ID", help="The delivery point of all the meters.")] = "",
    sector: Annotated[str, typer.Option(metavar="ID", help="The sector of meters that have no other.")] = "",
    parts: Annotated[
        list[str] | None, typer.Option("--part", metavar="P", help="Put in only: points, profiles.")
    ] = None,
    as_json: AsJson = False,
    decimal: DecimalMark = None,
    encoding: Encoding = None,
) -> None:
    """Fit peaks, averages and load profiles to the readings of one meter or many."""
    from engine.case.problems import refusal
    from engine.cli import records
    from engine.cli.output import print_json, say, tell
    from engine.records.apply import with_loads
    from engine.records.fitted import LOAD_PARTS
    from engine.records.meters.assignment import assigned, fitted_loads, read_owners
    from engine.records.meters.fit import MeterFits
    from engine.records.meters.layout import ROLES
    from engine.records.meters.readings import read_meters
    from engine.views.records import sentences
    from engine.views.records.as_json import meters_json

    said = {"zone": zone, "dates": dates, "unit": unit, "stamp": stamp, "readings": readings}
    answers = records.answers_from(columns, where, sheets, decimal, skip_bad=skip_bad, **said)
    case = records.case_to_fill(into, out, meters=meters, point=point, sector=sector, part=parts)
    with records.naming_flags():
        fits = MeterFits(read_meters(records.table_in(files, answers, encoding), answers))
    tell("Warning", [*fits.readings.reading.left_out, *sentences.load_notes(fits)])
    if case is not None:
        assignment = assigned(
            fits, case, read_owners(records.files_in([meters]), case) if meters else None, point, sector
        )
        if set(parts or ()) - set(LOAD_PARTS):
            raise refusal(f"--part must be {' or '.join(LOAD_PARTS)}.")
        loads = fitted_loads(fits, assignment).only(parts or LOAD_PARTS)
        if not (loads.points or loads.profiles):
            raise refusal("No meter has the name of a delivery point. Give --point, --sector or --meters.")
        tell("Warning", assignment.notes)
        records.save(with_loads(case, loads), [sentences.loads_effect(loads)], out)
    if as_json:
        print_json(meters_json(fits))
        return
    for line in (
        sentences.load_summary(fits),
        sentences.load_quality(fits),
        *sentences.how_read(fits.readings.reading, ROLES),
    ):
        say(line)


@app.command()
def lives(
    files: Files,
    records_from: Annotated[
        str,
        typer.Option(
            "--from", metavar="YEAR", help="Since when failed assets are kept: a year, a day or installation."
        ),
    ] = "",
    records_until: Annotated[
        str, typer.Option("--until", metavar="YEAR", help="The last whole year of the records, or their last day.")
    ] = "",
    failed: Annotated[
        list[str] | None, typer.Option(metavar="STATUS", help="A status or reason that means failure; * is all.")
    ] = None,
    dates: Dates = "",
    columns: Columns = None,
    where: Where = None,
    sheets: Sheets = None,
    skip_bad: SkipBad = False,
    into: Into = "",
    out: Out = "",
    target: Annotated[str, typer.Option(metavar="ID", help="The component type that the law is for.")] = "",
    law: Annotated[
        str, typer.Option(metavar="L", help="To put in: weibull (the default), normal, lognormal or exponential.")
    ] = "",
    mode: Annotated[
        str,
        typer.Option(metavar="M", help="end_of_life (the default), or repairable if rows are spells between faults."),
    ] = "",
    parts: Annotated[list[str] | None, typer.Option("--part", metavar="P", help="Put in only: law, years.")] = None,
    as_json: AsJson = False,
    decimal: DecimalMark = None,
    encoding: Encoding = None,
) -> None:
    """Fit life laws to an asset register, type by type."""
    from engine.case.problems import CaseError, Problem, refusal
    from engine.cli import records
    from engine.cli.output import print_json, say, tell
    from engine.records.lives.columns import ROLES
    from engine.records.lives.fit import fit_lives
    from engine.records.lives.into_case import PARTS, with_register
    from engine.records.lives.register import read_register
    from engine.views.records import life_sentences
    from engine.views.records.as_json import lives_json
    from engine.views.records.sentences import how_read

    said = {"dates": dates, "records_from": records_from, "records_until": records_until, "failed": tuple(failed or ())}
    answers = records.answers_from(columns, where, sheets, decimal, skip_bad=skip_bad, **said)
    case = records.case_to_fill(into, out, target=target, law=law, mode=mode, part=parts)
    years_only = set(parts or ()) == {"years"}
    if years_only and (target or law or mode):
        raise refusal("--target, --law and --mode say how the law goes in, so they need --part law, or no --part.")
    with records.naming_flags():
        register = read_register(records.table_in(files, answers, encoding), answers)
        kinds = register.kinds if len(register.kinds) > 1 else []
        fits = {kind: fit_lives(register.lives_of(kind)) for kind in ("", *kinds)}
        tell("Warning", [*register.reading.left_out, *life_sentences.register_notes(register, fits)])
        if not fits[""].laws and not years_only:
            raise CaseError([Problem(register.reading.source, life_sentences.life_summary(fits[""]))])
        if case is not None:
            records.save(*with_register(case, register, target, law, mode, parts or PARTS), out)
    if as_json:
        print_json(lives_json(register, fits))
        return
    for kind in kinds or [""]:
        fit = fits[kind]
        say(f"{kind}: {life_sentences.life_summary(fit)}" if kind else life_sentences.life_summary(fit))
        for line in filter(None, (*map(life_sentences.law_line, fit.laws.values()), life_sentences.ranking(fit))):
            say(f"  {line}")
    for line in how_read(register.reading, ROLES):
        say(line)
