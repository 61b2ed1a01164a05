"""The publications behind the library's sectors: where each holds, how it was read, and what of it is left out."""

from dataclasses import dataclass

from engine.case import library
from engine.case.case import Case


@dataclass(frozen=True)
class Survey:
    country: str
    prefix: str  # of its sectors' names
    second_hand: bool = False  # the figures are from someone else's copy of the publication
    reading: str = ""  # how its figures became a damage function
    by_average_load: bool = False  # its figures are for the energy lost, so the peak overstates them


_FLAT = "Every kWh lost costs the same, however short or long the interruption."
BRITAIN = Survey("Great Britain", "britain_", reading=_FLAT, by_average_load=True)
SWEDEN = Survey(
    "Sweden",
    "sweden_",
    second_hand=True,
    reading="An interruption of any length costs a sum per kW, and a sum for each kWh lost. "
    "A price factor of 1.1546 gives prices of 2022.",
    by_average_load=True,
)
_ALL = (
    Survey("Norway, 1995", ""),
    Survey("Norway, 2017", "norway_2017_", second_hand=True),
    Survey(
        "Australia",
        "australia_",
        second_hand=True,
        reading="Every kWh lost costs the same. That is continued past the source's 12 h.",
        by_average_load=True,
    ),
    Survey("Egypt", "alexandria_"),
    BRITAIN,
    Survey("Netherlands", "netherlands_", reading=_FLAT, by_average_load=True),
    SWEDEN,
    Survey(
        "United States",
        "us_",
        second_hand=True,
        reading="Under 30 minutes the cost falls in a straight line to zero, which understates brief interruptions. "
        "Past 16 h the last slope is continued.",
        by_average_load=True,
    ),
)
SURVEYS = {each.country: each for each in _ALL}

BRITISH_PER_CUSTOMER = (18.55, 0.45)  # GBP of 2020/21: for each one interrupted, and for each minute off
SWEDISH_NOTIFIED = {  # SEK per kW, and per kWh
    "sweden_residential": (1.85, 4.98),
    "sweden_agriculture": (1.72, 14.10),
    "sweden_industry": (20.71, 76.00),
    "sweden_commercial": (5.94, 79.31),
    "sweden_public": (0.92, 43.70),
}
_LABELS = {
    "all": "All customers",
    "norway_mix": "National mix",
    "commercial_industrial": "Commercial and industrial",
    "small_business": "Business, up to 50 MWh a year",
    "large_business": "Business, over 50 MWh a year",
}


def survey_of(sector: str) -> Survey:
    """That of a library sector."""
    return max((each for each in _ALL if sector.startswith(each.prefix)), key=lambda each: len(each.prefix))


def sectors_of(country: str) -> list[str]:
    return [name for name in library.table("sectors").ids if survey_of(name).country == country]


def label(sector: str) -> str:
    """A library sector's kind of customer, without its country."""
    kind = sector.removeprefix(survey_of(sector).prefix)
    return _LABELS.get(kind, kind.capitalize())


def surveys_by_source() -> dict[str, Survey]:
    """A copy in a case is known by its source, which outlasts a change of its name."""
    known = library.table("sectors")
    return {source: survey_of(name) for name, source in zip(known["id"], known["source"], strict=True)}


def surveys_in(case: Case) -> dict[str, Survey]:
    """The survey of each of a case's sectors that is a copy from the library."""
    known, sectors = surveys_by_source(), case["sectors"]
    pairs = zip(sectors["id"], sectors["source"], strict=True)
    return {name: known[source] for name, source in pairs if source in known}
