"""Units as people write them, in English and Norwegian, and the factors that turn them into ours."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

_CODES = """aed afn all amd ang aoa ars aud awg azn bam bbd bdt bgn bhd bif bmd bnd bob brl bsd btn bwp byn bzd cad cdf
chf clp cny cop crc cup cve czk djf dkk dop dzd egp ern etb eur fjd gbp gel ghs gmd gnf gtq gyd hkd hnl hrk htg huf idr
ils inr iqd irr isk jmd jod jpy kes kgs khr kmf krw kwd kyd kzt lak lbp lkr lrd lsl lyd mad mdl mga mkd mmk mnt mop mru
mur mvr mwk mxn myr mzn nad ngn nio nok npr nzd omr pab pen pgk php pkr pln pyg qar ron rsd rub rwf sar sbd scr sdg sek
sgd sle sos srd ssp stn syp szl thb tjs tmt tnd top try ttd twd tzs uah ugx usd uyu uzs ves vnd vuv wst xaf xcd xof xpf
yer zar zmw zwl"""
_CURRENCIES = {code: code.upper() for code in _CODES.split()} | {
    **dict.fromkeys(("€", "euro", "euros"), "EUR"),
    **dict.fromkeys(("kr", "kroner"), "NOK SEK DKK ISK"),
    **dict.fromkeys(("$", "dollars"), "USD CAD AUD NZD SGD HKD MXN"),
    "£": "GBP",
    "money": "",
}
_SIZES: dict[str, dict[str, Fraction | int]] = {
    "power": {"kw kilowatt kilowatts": 1, "mw megawatt megawatts": 1000, "gw": 10**6, "w": Fraction(1, 1000)},
    "energy": {"kwh": 1, "mwh": 1000, "gwh": 10**6, "wh": Fraction(1, 1000)},
    "apparent power": {"kva": 1, "mva": 1000, "va": Fraction(1, 1000)},
    "time": {
        "h hr hrs hour hours t timer": 1,
        "min mins minute minutes minutt minutter": Fraction(1, 60),
        "s sec secs second seconds sek sekund sekunder": Fraction(1, 3600),
        "ms": Fraction(1, 3_600_000),
        "d day days dag dager døgn": 24,
        "week weeks uke uker": 168,
    },
    "years": {"y yr yrs year years år aar annum": 1, "month months måned måneder mnd": Fraction(1, 12)},
    "length": {
        "km kilometre kilometres kilometer kilometers": 1,
        "m metre metres meter meters": Fraction(1, 1000),
        "mi mile miles": Fraction("1.609344"),
        "ft feet foot": Fraction("0.0003048"),
    },
    "share": {
        "share fraction pu andel": 1,
        "% percent percentage pct prosent pst": Fraction(1, 100),
        "‰ promille": Fraction(1, 1000),
    },
    "impedance": {"ohm ohms ω": 1},
    "temperature": {"c": 1},
    "angle": {"degree degrees deg grader": 1},
    "count": {"f fault faults failure failures feil occ events outages times ganger no nr number count antall stk": 1},
}
_WORDS = {
    word: (kind, Fraction(size))
    for kind, sizes in _SIZES.items()
    for spellings, size in sizes.items()
    for word in spellings.split()
}
_SCALES = dict.fromkeys(("thousand", "thousands", "tusen"), 1000)
_SCALES |= dict.fromkeys(("million", "millions", "millioner", "mill", "mio"), 10**6)
_PREFIXES = {"k": 1000, "t": 1000, "m": 10**6}
_PER = ("/", "per", "pr")
_JOINING = ("and", "og", "in", "i", "circuit", "cct")
_RESPELLINGS = (
    (r"per[ _-]?cent\b", "%"),
    (r"\bp\.u\b|\bper unit\b|\b0 ?(?:-|–|\.\.) ?1\b", "pu"),
    (r"\bp\.a\b", "/yr"),
    (r"((?:100 ?)?(?:km|yr|year|år))\^?[-−]1\b", r"/\1"),
    (r"\b1[ ,.]000\b|['’]000s?\b", " 1000 "),
    (r"\b([km])([€$£])", r" \1\2 "),
    (r"\bus\$", "usd"),
    (r"\bhundred\b", "100"),
)
IMPLIED = frozenset(("money", "/years"))  # money is the case's and rates are yearly, unless something else is said


@dataclass(frozen=True)
class Unit:
    """A unit's parts, each with its size in our units: MW is power 1000, and "per 100 km" is /length 1/100."""

    parts: tuple[tuple[str, Fraction], ...] = ()
    currency: str = ""  # the codes that its currency may stand for, with spaces between

    @property
    def kinds(self) -> set[str]:
        return {kind for kind, _ in self.parts}

    @property
    def size(self) -> Fraction:
        size = Fraction(1)
        for _, part in self.parts:
            size *= part
        return size

    def joined(self, other: "Unit") -> "Unit | None":
        """Both together, as in "cost per kW (NOK)"; None if they contradict each other."""
        parts = dict(self.parts)
        if any(parts.setdefault(kind, size) != size for kind, size in other.parts):
            return None
        if self.currency and other.currency and self.currency != other.currency:
            return None
        return Unit(tuple(parts.items()), self.currency or other.currency)

    def fits(self, ours: str) -> bool:
        """Whether it measures what a column's unit does."""
        own = unit_named(ours) or Unit()
        kinds = self.kinds
        if all(kind.startswith("/") for kind in own.kinds):
            kinds -= {"count"}
        if not ours:
            return kinds <= {"share"}
        return kinds <= own.kinds and own.kinds - kinds <= IMPLIED


def words_of(text: str) -> tuple[str, ...]:
    """A text's words, numbers and signs of units, in lower case."""
    text = unicodedata.normalize("NFKC", text).casefold()
    if not text.isalpha():
        for pattern, plain in _RESPELLINGS:
            text = re.sub(pattern, plain, text)
    return tuple(re.findall(r"[km]?[€$£]|[0-9]+|[^\W\d_]+|[%‰/¥₹¢]", text))


def _money(word: str) -> tuple[Fraction, str] | None:
    if word in _CURRENCIES:
        return Fraction(1), _CURRENCIES[word]
    if word[0] in _PREFIXES and word[1:] in _CURRENCIES:
        return Fraction(_PREFIXES[word[0]]), _CURRENCIES[word[1:]]
    return (Fraction(1, 100), _CURRENCIES["kr"]) if word == "øre" else None


def _above(words: Sequence[str]) -> Unit | None:
    """What stands before the first "per"."""
    scales = [_SCALES.get(word, 1000) for word in words if word in _SCALES or word == "1000"]
    rest = [word for word in words if word not in _SCALES and word != "1000"]
    if len(rest) > 1 or len(scales) > 1:
        return None
    if rest and rest[0] in _WORDS and not scales:
        return Unit((_WORDS[rest[0]],), _CURRENCIES.get(rest[0], ""))
    if not words:
        return Unit()
    money = _money(rest[0]) if rest else (Fraction(1), "")
    return Unit((("money", money[0] * (scales[0] if scales else 1)),), money[1]) if money else None


def _below(words: Sequence[str]) -> Unit | None:
    parts, scale = dict[str, Fraction](), 1
    for word in words:
        if word in ("10", "100", "1000") and scale == 1:
            scale = int(word)
        elif word in _WORDS or word == "a":
            kind, size = _WORDS.get(word, _WORDS["year"])
            kind, size = ("years", size / 8760) if kind == "time" else (kind, size)
            if f"/{kind}" in parts:
                return None
            parts[f"/{kind}"], scale = 1 / (size * scale), 1
        elif word not in _PER or scale != 1:
            return None
    return Unit(tuple(parts.items())) if parts and scale == 1 else None


@lru_cache(maxsize=4096)
def unit_of(words: tuple[str, ...]) -> Unit | None:
    """The unit that some words spell, or None."""
    words = tuple(word for word in words if word not in _JOINING) or words
    cut = next((place for place, word in enumerate(words) if word in _PER), None)
    if cut is None:
        return _above(words)
    above, below = _above(() if words[:cut] == ("1",) else words[:cut]), _below(words[cut:])
    return above.joined(below) if above and below else None


@lru_cache(maxsize=4096)
def unit_named(text: str) -> Unit | None:
    """The unit that a text spells, or None. A blank or a dash is the unit with no parts."""
    words = words_of(text) if len(text) < 80 else ("?",)
    return unit_of(words) if words or not text.strip(" -–—()[]") else None


def as_ours(unit: Unit, ours: str) -> Unit:
    """SEK is money in a column of money, and seconds in any other."""
    if unit.currency == "SEK" and "time" in unit.kinds:
        if ours.startswith("money"):
            return Unit(tuple(("money", Fraction(1)) if part[0] == "time" else part for part in unit.parts), "SEK")
        return Unit(unit.parts)
    return unit


def factor_to(unit: Unit, ours: str) -> Fraction:
    """What turns a number in a unit that fits into one in ours."""
    own = dict((unit_named(ours) or Unit()).parts)
    return Unit(tuple((kind, size / own.get(kind, 1)) for kind, size in unit.parts)).size


def currencies_named(text: str) -> set[str]:
    """The codes that the name of a case's currency may stand for."""
    return set(_CURRENCIES.get(text.casefold().rstrip("."), text.upper()).split())


_OFFERED = {
    "kW": ("kW", "MW", "W"),
    "kWh": ("kWh", "MWh"),
    "kWh/year": ("kWh/year", "MWh/year"),
    "h": ("hours", "minutes", "seconds", "days"),
    "min": ("minutes", "seconds", "hours"),
    "h/year": ("hours/year", "minutes/year"),
    "km": ("km", "m", "miles", "feet"),
    "years": ("years", "months"),
    "share": ("fraction", "per cent"),
    "per year": ("per year", "per 100 years", "per month"),
    "per km and year": tuple(f"per {length} and year" for length in ("km", "100 km", "mile", "100 miles")),
    "money": ("money", "thousands", "millions"),
    "money/year": ("money/year", "thousands/year", "millions/year"),
    "money/km": ("money/km", "thousands/km", "millions/km", "money/m", "money/mile"),
    "money/kW": ("money/kW", "money/MW"),
    "money/kWh": ("money/kWh", "money/MWh"),
}


def units_offered(ours: str) -> tuple[str, ...]:
    """The usual units of a quantity, ours first."""
    return _OFFERED.get(ours, (ours,) if ours else ())


def misfit(unit: Unit | None, ours: str) -> str:
    """Why a unit cannot be used, and what to do."""
    if unit and "apparent power" in unit.kinds and ours == "kW":
        return "kVA and MVA are apparent power, not kW. Multiply by the power factor, and give kW or MW."
    usual = ", ".join(units_offered(ours))
    return f"Convert it to one of: {usual}." if usual else "This takes a plain number, with no unit or scale."
