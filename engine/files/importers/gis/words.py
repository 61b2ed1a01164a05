"""What GIS users call things and their states, in English and Norwegian."""

import re
from collections.abc import Callable, Mapping
from itertools import pairwise

from engine.arrays import Array, texts
from engine.files.headers import squeezed
from engine.files.sheets.sheet import Cells


def _meanings(**spellings: str) -> dict[str, str]:
    return {squeezed(word): meaning for meaning, words in spellings.items() for word in words.split(",")}


LINE_KINDS = _meanings(
    overhead="overhead, overhead line, oh, ohl, ol, aerial, minor line, luft, luftlinje, luftledning, luftnett",
    cable="cable, underground, underground cable, ug, ugc, cs, kabel, kabler, jordkabel, jordkabler, sjøkabel, "
    "sjøkabler",
    transformer="transformer, transformator, trafo",
    line="line, branch, section, conductor, linje, ledning, gren, seksjon",
)
POINT_KINDS = _meanings(
    source="source, supply point, infeed, primary substation, grid connection, slack, kilde, innmating, "
    "innmatingspunkt, transformatorstasjon",
    load="load, load point, delivery point, customer, consumer, secondary substation, distribution transformer, "
    "last, lastpunkt, leveringspunkt, kunde, nettstasjon, fordelingstransformator",
    breaker="breaker, circuit breaker, cb, effektbryter",
    recloser="recloser, auto recloser, gjeninnkobler, gjeninnkoplingsbryter, gjeninnkoblingsbryter",
    fuse="fuse, cutout, fuse switch, sikring",
    disconnector="disconnector, isolator, load break switch, load switch, lbs, sectionaliser, sectionalizer, "
    "skillebryter, lastbryter, lastskillebryter",
    tie="tie, tie switch, open point, normally open point, nop, delingspunkt, normaldele",
    switch="switch, switchgear, bryter",
    station="substation, station, transformer, stasjon, transformator, trafo",  # a source or a load
)
STATES = _meanings(
    open="open, opened, normally open, åpen, normalt åpen, ute",
    closed="closed, normally closed, nc, lukket, normalt lukket, inne",
    working="in service, in operation, in use, active, existing, operational, energised, energized, i drift, drift, "
    "aktiv, eksisterende",
    idle="out of service, not in service, inactive, planned, proposed, under construction, construction, abandoned, "
    "disused, decommissioned, retired, removed, ute av drift, ikke i drift, planlagt, prosjektert, under bygging, "
    "nedlagt, revet, fjernet, sanert",
)
YES_NO = _meanings(yes="yes, y, true, t, 1, ja, j, sann, x", no="no, n, false, f, 0, nei, usann")
SECTORS = _meanings(
    residential="household, domestic, husholdning, bolig",
    commercial="handel, handel og tjenester",
    industrial="industry, industri",
    agriculture="agricultural, farm, jordbruk, landbruk",
)

# The names of attributes, squeezed. A shapefile keeps ten letters of each.
KIND_LABELS = _meanings(
    kind="kind, type, switch type, switch_typ, device type, device_typ, device, line type, object type, object_typ, "
    "objtype, category, class, construction, constructi, objekttype, brytertype, linjetype, komponenttype, "
    "komponentt, kategori"
)
STATE_LABELS = _meanings(
    state="status, state, position, normal state, normal_sta, normal status, normal position, normal_pos, lifecycle, "
    "tilstand, stilling, normalstilling, normalstil, driftsstatus, driftsstat",
    open="open, is open, normally open, normally_o, åpen, normalt åpen, normalt_åp",
    closed="closed, is closed, normally closed, normally_c, lukket",
    working="in service, active, enabled, i drift, aktiv",
    idle="out of service, out_of_ser, planned, planlagt",
)
BOOKKEEPING = _meanings(own="fid, objectid, globalid, shape_leng, shape_length, shape_len, shape_area")


def kind_named(text: str, kinds: Mapping[str, str]) -> str:
    """The kind that a text spells, also in the plural or among other words, as in "mv_cables_2024"; or ""."""

    def whole(word: str) -> str:
        stems = (word.removesuffix(ending) for ending in ("", "s", "es", "r", "er", "e"))
        return next((kinds[stem] for stem in stems if stem in kinds), "")

    if found := whole(squeezed(text)):
        return found
    words = re.findall(r"[^\W\d_]+", text[:100].casefold())
    pairs = {whole(one + other) for one, other in pairwise(words)} - {""}
    named = pairs or set(map(whole, words)) - {""}
    if "switch" in named:  # as in "load break switches"
        named -= {"load", "source"}
    named = named - {"line", "switch", "station"} or named
    return named.pop() if len(named) == 1 else ""


def meanings_of(cells: Cells, meaning: Callable[[str], str]) -> Array:
    """By cell. `meaning` is called once for each distinct text."""
    encoded = cells.text.dictionary_encode()
    return texts([meaning(text) for text in encoded.dictionary.to_pylist()])[encoded.indices.to_numpy()]
