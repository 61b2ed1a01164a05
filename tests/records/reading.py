"""Reading records from text or from columns, as the command line would."""

import pandas as pd
import pytest

from engine import CaseError
from engine.records.answers import Answers, conditions
from engine.records.faults.fit import fit_faults
from engine.records.faults.log import read_log
from engine.records.lives.register import read_register
from engine.records.meters.fit import MeterFits
from engine.records.meters.readings import read_meters
from engine.records.record_table import joined_table, read_tables


def csv(data, **more):
    if isinstance(data, dict | pd.DataFrame):
        data = pd.DataFrame(data).to_csv(index=False, **more)
    return data if isinstance(data, bytes) else data.encode()


def _read(reader, files, columns=None, where=(), **said):
    answers = Answers(tuple((columns or {}).items()), where=conditions(list(where)), **said)
    files = [(f"file{place}.csv", csv(data)) for place, data in enumerate(files, 1)]
    return reader(joined_table(read_tables(files), answers.sheets), answers)


def log(*files, **answers):
    return _read(read_log, files, **answers)


def faults(*files, planned=False, **answers):
    read = log(*files, **answers)
    return fit_faults(read.incidents, read.period, planned=planned)


def meters(*files, **answers):
    return MeterFits(_read(read_meters, files, **answers))


def register(*files, **answers):
    return _read(read_register, files, **answers)


def asked(read, *files, **answers):
    """The topic of the question that some files raise, and its subject if it has one."""
    with pytest.raises(CaseError) as error:
        read(*files, **answers)
    question = error.value.problems[0].question
    return f"{question.topic} {question.subject}".strip()
