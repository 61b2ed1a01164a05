"""Which table each feature of a layer belongs to, and what kind of thing it is."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np
import shapely

from engine.arrays import Array, groups, number, texts
from engine.case.problems import Problem, Question, quoted
from engine.files.headers import read_header, squeezed
from engine.files.importers.gis.layers import Layer
from engine.files.importers.gis.notes import Notes, counted
from engine.files.importers.gis.words import KIND_LABELS, LINE_KINDS, POINT_KINDS, STATES, kind_named, meanings_of
from engine.files.mapping import answer_for
from engine.files.sheets.sheet import ReadOptions

POINT_TABLES = ("sources", "switches", "delivery_points")
_TABLE_OF = {"source": "sources", "load": "delivery_points", "station": "", "": ""}  # any other kind is a switch
_VAGUE = ("", "line", "switch", "station")
_LINES, _POINTS = (1, 2, 5), (0, 3, 4, 6)  # Shapely's numbers for types; polygons count as points


@dataclass(frozen=True)
class Group:
    """The features of one layer that go to one table."""

    table: str
    layer: Layer
    kinds: Array


def _kind_labels(layer: Layer, table: str, options: ReadOptions) -> list[str]:
    """The attributes that may tell kinds, those that the mapping names first."""
    answers = {label: answer_for(label, options.targets(table)) for label in layer.attributes}
    mapped = [label for label, target in answers.items() if target and target.column in ("kind", "type")]
    usual = [label for label, target in answers.items() if not target and squeezed(label) in KIND_LABELS]
    return mapped + sorted(usual, key=lambda label: list(KIND_LABELS).index(squeezed(label)))


def _kinds(layer: Layer, labels: list[str], words: Mapping[str, str], name: str) -> Array:
    """The first kind that is not vague, by the attributes and then by a name for them all."""
    kinds = np.full(len(layer.shapes), "", object)
    told = [meanings_of(layer.attributes[label], lambda text: kind_named(text, words)) for label in labels]
    for found in (*told, np.full(len(kinds), kind_named(name, words), object)):
        if not (vague := np.isin(kinds, _VAGUE)).any():
            break
        refines = vague & ~np.isin(found, _VAGUE)
        refines &= (kinds != "switch") | ~np.isin(found, ("source", "load"))
        kinds = np.where((kinds == "") | refines, found, kinds)
    return kinds


def _group(table: str, layer: Layer, kinds: Array, labels: list[str]) -> Group:
    """Without the attributes that have served to tell its kinds."""
    words = LINE_KINDS if table == "branches" else POINT_KINDS

    def has_served(label: str) -> bool:
        values = layer.attributes[label].text.unique().to_pylist()
        return table in ("branches", "switches") or all(kind_named(text, words) for text in values if text)

    rest = {label: cells for label, cells in layer.attributes.items() if label not in labels or not has_served(label)}
    return Group(table, replace(layer, attributes=rest), kinds)


def _ask(name: str, count: int, choices: str, suggestion: str, notes: Notes, matters: bool) -> None:
    message = f"It is not known what the {count:,} features of {quoted(name)} are"
    message += (
        f". Map it to {choices}, or leave it out." if matters else f", so they were left out. Map it to {choices}."
    )
    notes.problems.append(Problem("", message, warning=not matters, question=Question("table", name, suggestion)))


def _lines(layer: Layer, answer: str | None, alone: bool, options: ReadOptions, notes: Notes) -> Iterator[Group]:
    labels = _kind_labels(layer, "branches", options)
    kinds = _kinds(layer, labels, LINE_KINDS, layer.name)
    if answer or alone or (kinds != "").any():
        yield _group("branches", layer, kinds, labels)
    else:
        _ask(layer.name, len(kinds), "branches", "branches", notes, matters=True)


def _has_load(layer: Layer) -> bool:
    readings = (read_header("delivery_points", label) for label in layer.attributes)
    return any(each.name in ("peak_kw", "average_kw", "customers") for it in readings if it for each in it.named)


def _points(layer: Layer, answer: str | None, mixed: bool, options: ReadOptions, notes: Notes) -> Iterator[Group]:
    labels = _kind_labels(layer, "switches", options)
    kinds = _kinds(layer, labels, POINT_KINDS, "" if mixed else layer.name)
    code, present = number(kinds)
    tables = texts([_TABLE_OF.get(kind, "switches") for kind in present])[code]
    if answer:
        tables[(tables == "") | (not mixed)] = answer
    unknown = np.flatnonzero(tables == "")
    said = meanings_of(layer.attributes[labels[0]], str) if labels else np.full(len(kinds), "", object)
    if len(set(said[unknown])) > 20:  # more than anyone would answer for
        said = np.full(len(kinds), "", object)
    for each in groups(number(said[unknown])[0]):
        rows = unknown[each]
        whole = len(rows) == len(kinds) and not mixed
        name = layer.name if whole else f"{layer.name}: {said[rows[0]] or 'points'}"
        chosen = answer_for(name, options.tables)
        if chosen in POINT_TABLES:
            tables[rows] = chosen
        elif chosen == "":
            notes.left_out.append(f"Features of {quoted(name)} left out, as the mapping says: {len(rows):,}.")
        else:
            loaded = _has_load(layer.take(np.isin(np.arange(len(kinds)), rows)))
            matters = loaded or chosen is not None or "station" in kinds[rows]
            suggestion = "delivery_points" if loaded else ""
            _ask(name, len(rows), "sources, switches or delivery_points", suggestion, notes, matters)
    for table in POINT_TABLES:
        if (mask := tables == table).any():
            part = layer.take(mask)
            yield _group(table, part, kinds[mask], _kind_labels(part, table, options))


def _is_idle(name: str) -> bool:
    return any(STATES.get(word) == "idle" for word in name.casefold().replace("_", " ").replace("-", " ").split())


def grouped(layers: list[Layer], options: ReadOptions, notes: Notes) -> Iterator[Group]:
    kept = []
    for layer in layers:
        answer, types = answer_for(layer.name, options.tables), shapely.get_type_id(layer.shapes)
        types[shapely.is_empty(layer.shapes)] = -1
        lines, points = np.isin(types, _LINES), np.isin(types, _POINTS)
        if answer == "":
            notes.left_out.append(f"Features of {quoted(layer.name)} left out, as the mapping says: {len(types):,}.")
        elif answer is None and _is_idle(layer.name):
            message = (
                f"The {len(types):,} features of {quoted(layer.name)} were left out, as not in service by its name."
            )
            notes.problems.append(Problem("", message, warning=True, question=Question("table", layer.name)))
        elif answer and not (lines.any() if answer == "branches" else answer in POINT_TABLES and points.any()):
            message = (
                f"{quoted(layer.name)} cannot be {answer}. "
                "Map lines to branches, and points to sources, switches or delivery_points."
            )
            notes.problems.append(Problem("", message, question=Question("table", layer.name)))
        else:
            what = f"Features of {quoted(layer.name)} left out, as they are no sound line, point or polygon"
            notes.left_out += counted(what, np.char.add("feature ", layer.numbers[~lines & ~points].astype(str)))
            kept.append((layer, answer, lines, points))
    alone = sum(lines.any() for _, _, lines, _ in kept) == 1
    for layer, answer, lines, points in kept:
        if lines.any():
            yield from _lines(layer.take(lines), answer, alone, options, notes)
        if points.any():
            yield from _points(
                layer.take(points), answer if answer != "branches" else None, bool(lines.any()), options, notes
            )
