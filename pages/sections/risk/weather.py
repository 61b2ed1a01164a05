"""The weather's sliders, and the year's cost with and without it."""

from functools import partial

import streamlit as st

from engine.case.rules.study import targets_of
from engine.case.schema.weather import WEATHER_KEYS
from engine.methods.simulation.weather import KINDS, has_weather, weather_shares
from engine.views.common.labels import kind_names
from engine.views.risk.weather import weather_section
from pages.common import controls, session, show


def _shares() -> None:
    study = session.study()
    shares = weather_shares(study.case, study.sliders)
    targets = [name for name in targets_of(study.case, "causes") if name not in study.case["units"].ids]
    if not targets:
        return
    target = controls.select(
        "Component type or event",
        kind_names(list(dict.fromkeys([*shares, *targets]))[: controls.MOST_OPTIONS]),
        "stormy",
    )
    own = shares.get(target, (0.0, 0.0))

    def write(place: int, share: float) -> None:
        """The other share gives way, so that the two never pass 100 %."""
        session.move(f"{KINDS[place]}_share", share, target)
        if share + own[1 - place] > 1:
            session.move(f"{KINDS[1 - place]}_share", 1 - share, target)

    for place, kind in enumerate(KINDS):
        meaning = "The failure rate stays as it is; these faults come in storms."
        controls.slider(
            f"Faults due to {kind}", f"{kind} {target}", own[place], partial(write, place), (0, 100, 5), help=meaning
        )


def draw() -> None:
    study, solver = session.study(), session.solver()
    left, right = st.columns([1, 3.4])
    with left:
        _shares()
        controls.setting("Storm frequency", "storm_frequency", (0, 300, 10), help="Against today's climate.")
        controls.setting("Storm strength", "storm_strength", (0, 200, 5), help="Wind above 8 m/s, and lightning.")
    with right:
        if has_weather(study.case, study.sliders):
            show.section(
                weather_section(solver, controls.alternative("risk alternative", label_visibility="collapsed"))
            )
        else:
            show.text(
                "No fault in this case is put down to the weather. Move a share on the left to see what storms do."
            )
    controls.folded("Every weather parameter", partial(controls.numbers, WEATHER_KEYS))
