"""The investments as society and the regulated company see them."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import partial

import streamlit as st

from engine.appraisal.regulation.design import PRESETS, Design, with_preset
from engine.case.schema.regulation import INCENTIVE_KEYS, NORWEGIAN_KEYS, SCHEME_KEYS, SWEDISH_KEYS
from engine.views.costs.sources import british_rates
from engine.views.regulation.section import takes_long, who_pays_section
from engine.views.regulation.terms import APPROACH_NAMES, VIEWPOINTS
from pages.common import controls, session, show

_OWN = "Your own"
_SHAPES = {"capped": "Capped", "continuous": "Continuous", "minimum": "Minimum standard", "none": "None"}
_RULES = {"swedish": "Swedish rule", "norwegian": "Norwegian rule", "none": "None"}
_INCENTIVE_LABELS = {
    "rate_per_interruption": "Per customer interrupted",
    "rate_per_hour": "Per customer hour off",
    "incentive_saifi": "SAIFI target",
    "incentive_saidi": "SAIDI target",
}


@dataclass
class _Started:
    inputs: Hashable = None


def _use(name: str) -> None:
    if name in PRESETS:
        session.change(lambda study: study.with_sliders(with_preset(study.sliders, name)))


def _parameters(design: Design) -> None:
    choices = (
        ("The regulator's cost", "regulator_approach", APPROACH_NAMES, design.scheme.regulator_approach),
        ("Reward and penalty", "scheme_shape", _SHAPES, design.scheme.scheme_shape),
        ("Compensation to customers", "compensation_rule", _RULES, design.guarantee.compensation_rule),
    )
    for place, (label, key, names, value) in zip(st.columns(3), choices, strict=True):
        bound = controls.bound(key, value, partial(session.move, key))
        place.selectbox(label, list(names), format_func=names.__getitem__, **bound)
    own = {"swedish": SWEDISH_KEYS, "norwegian": NORWEGIAN_KEYS}.get(design.guarantee.compensation_rule, ())
    controls.numbers((*SCHEME_KEYS, *own))
    show.note(
        "The standard, the caps, the fixed penalty, the tariff recovery and the network charge are illustrative.",
        "The presets' amounts are Swedish or Norwegian kroner, read as this case's money without conversion.",
    )


def _incentives() -> None:
    controls.numbers(INCENTIVE_KEYS, _INCENTIVE_LABELS, across=4)
    show.note(
        "A rate above zero takes the place of the regulator's cost and the company's share.",
        "The dead band, the caps and the lengths of outage that count still apply.",
        british_rates(),
    )
    show.note(
        "For a premium contract, open Case, Edit tables, and give a delivery point",
        "a premium payment, the interruptions that come before it, and a fee.",
    )


def _asked_for() -> bool:
    """Whether the long simulation was started for this very case and these sliders."""
    study, started = session.study(), session.kept(_Started)
    wanted = (study.case.digest, study.sliders, study.effort)
    if started.inputs == wanted:
        return True
    show.text(
        "This follows every interruption on a calendar, for each alternative.",
        "In a case this large that takes a minute or more, so it starts only when you ask.",
    )
    st.button("Start the simulation", type="primary", on_click=setattr, args=(started, "inputs", wanted))
    return False


def draw() -> None:
    study, viewpoint = session.study(), None
    design = Design.of(study.case, study.sliders)
    left, right = st.columns([3, 1])
    if len(study.case.alternatives) > 1:
        with left:
            viewpoint = controls.switch("Viewpoint", VIEWPOINTS, "viewpoint")
    right.selectbox(
        "Regulation",
        list(PRESETS) if design.preset else [*PRESETS, _OWN],
        format_func=lambda name: f"{name} rules",
        label_visibility="collapsed",
        **controls.bound("regulation preset", design.preset or _OWN, _use),
    )
    controls.folded("Every parameter of the regulation", partial(_parameters, design))
    controls.folded("Incentives on SAIFI and SAIDI, and premium contracts", _incentives)
    solver = session.solver()
    if takes_long(solver) and not _asked_for():
        return
    show.section(who_pays_section(solver, viewpoint))
    if viewpoint:
        show.note(
            "These net present values come from years simulated on a calendar, with any weather,",
            "so they can differ from the one at the top of the page.",
        )
        show.note("The risk-averse gain is how much the mean cost of the worst 5 % of lifetimes falls (CVaR).")
