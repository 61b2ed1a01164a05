"""What became of each asset, by the words in its status and its reason for removal."""

import re
from functools import lru_cache

import numpy as np

from engine.arrays import Array
from engine.case.problems import listed, quoted
from engine.records.evidence import header_words
from engine.records.record_reader import RecordReader

EVERY_REMOVAL = "*"  # as a status that means failure
# Where two columns speak of one asset, the higher counts.
BLANK, UNFAILED, REMOVED, REMOVED_UNFAILED, UNKNOWN, IN_SERVICE, FAILED = range(7)

_YES, _NO = r"1([.,]0+)?|y|yes|true|t|x|ja|j|sann", r"0([.,]0+)?|n|no|false|nei|usann"
_FLAGS = {  # by a header: what yes and no mean under it
    r"censor|surviv|not failed|unfailed": (UNFAILED, FAILED),
    r"(fail\w*|havar\w*) (or|eller) |\b(or|eller) (fail|havar)": (REMOVED, IN_SERVICE),
    r"fail|fault|havar|feil|\bevent\b|\bdead\b": (FAILED, UNFAILED),
    r"in ?service|active|i drift|in use": (IN_SERVICE, REMOVED),
    r"remov|retire|scrap|replaced|decommission": (REMOVED, IN_SERVICE),
}
FLAG_HEADER = "|".join(_FLAGS)
_WORDS = {  # the first that fits the whole of a cell
    BLANK: r"|n a|na|none|null|nan",
    UNFAILED: r"(not|no|non|un|ikke) ?(fail\w*|fault\w*|havar\w*)|(right )?censored|suspended|suspension|survived",
    IN_SERVICE: r"(still )?in ?(service|use|operation)|active|operating|operational|working|running|ok|alive|i drift",
    REMOVED_UNFAILED: r".*\b(not|no|non|before|without|risk|ikke)\b.*(fail|fault|havar).*|.*unfailed.*|"
    r"(\w+ ){0,3}(condition|planned|preventive|upgraded?|uprated|reinforcement|relocated|relocation|diversion|sold"
    r"|road ?works?|redundant|tilstand|planlagt|ombygging|forsterkning)( (?!fail|fault)\w+)?",
    FAILED: r"(\w+ ){0,3}(failed|failure|fail|fault|faulted|breakdown|broken|havari|havarert|feil)( in service)?",
    REMOVED: r"removed|retired|replaced|scrapped|decommissioned|disposed|out of service|fjernet|utskiftet|kassert",
}


@lru_cache(maxsize=4096)
def fate_of(text: str, header: str) -> int:
    """`header` is in lower-case words."""
    for place, pattern in enumerate((_YES, _NO)):
        if re.fullmatch(pattern, text.casefold()):
            return next((fates[place] for said, fates in _FLAGS.items() if re.search(said, header)), UNKNOWN)
    if "?" in text:
        return UNKNOWN
    return next((fate for fate, pattern in _WORDS.items() if re.fullmatch(pattern, header_words(text))), UNKNOWN)


def _columns(reader: RecordReader) -> list[tuple[str, Array, list[str]]]:
    return [(role, *reader.table.coded(reader.chosen[role])) for role in ("status", "reason") if role in reader.chosen]


def read_fates(reader: RecordReader) -> Array:
    """By row. Once the user has said which words mean failure, no others do."""
    said = {word.casefold() for word in reader.answers.failed} - {EVERY_REMOVAL}
    fates, known = np.full(len(reader.table), BLANK), list[str]()
    for role, codes, texts in _columns(reader):
        own = np.array([fate_of(text, header_words(reader.chosen[role])) for text in texts])
        if said:
            if passed := [texts[code] for code in np.flatnonzero(own == FAILED) if texts[code].casefold() not in said]:
                reader.notes.append(f"Not among the words chosen to mean failure: {listed(map(quoted, passed))}.")
            own[np.isin(own, (FAILED, UNKNOWN))] = UNFAILED
            own[[text.casefold() in said for text in texts]] = FAILED
        fates, known = np.maximum(fates, own[codes]), [*known, *filter(None, texts)]
    for word in sorted(said - {text.casefold() for text in known}):
        message = f"No row has the status or reason {quoted(word)}. The register has: {listed(known) or 'none'}."
        raise reader.ask("failed", message, reader.chosen.get("status", ""))
    return fates


def words_of(reader: RecordReader, rows: Array) -> str:
    """The statuses and reasons in the rows of a mask."""
    found = (texts[code] for _, codes, texts in _columns(reader) for code in np.unique(codes[rows]))
    return listed(map(quoted, dict.fromkeys(filter(None, found))))


def failures_by_fate(reader: RecordReader, fates: Array, left: Array) -> Array:
    """By row, whether it failed, where no column of failure dates says so. `left` is whether it left service."""
    if EVERY_REMOVAL in reader.answers.failed:
        reader.facts.append("Every asset that left service counts as failed.")
        return left | (fates == FAILED)
    failed, left = fates == FAILED, left & reader.good
    role = next((role for role in ("reason", "status", "removal") if role in reader.chosen), "age")
    unsaid = left & np.isin(fates, (BLANK, REMOVED))
    if not reader.answers.failed and ((left & (fates == UNKNOWN)).any() or (unsaid.any() and not failed.any())):
        if words := words_of(reader, left):
            raise reader.ask("failed", f"Say which of these mean that the asset failed: {words}.", role)
        message = "Nothing says which assets failed. Say that all that left service did, or add a column Failed."
        raise reader.ask("failed", message, role)
    if (failed & reader.good).any():
        reader.facts.append(f"Counted as failures: rows with {words_of(reader, failed & reader.good)}.")
    return failed
