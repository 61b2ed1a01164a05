"""`gridworth check`."""

from engine.cli.options import CaseName, DecimalMark, Encoding, MappingFile


def check(
    source: CaseName, decimal: DecimalMark = None, encoding: Encoding = None, mapping: MappingFile = None
) -> None:
    """List every problem in a case's files."""
    from engine.cli.inputs import open_case
    from engine.cli.output import say
    from engine.views.case.sentences import holdings
    from engine.views.common.formats import counted

    case = open_case(source, decimal, encoding, mapping)
    warnings = f", with {counted(len(case.warnings), 'warning')}" if case.warnings else ""
    say(f"{case.name} is valid{warnings}: {holdings(case)}.")
