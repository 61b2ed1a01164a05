"""Trying a measure at the selection, and keeping it as an alternative."""

from dataclasses import replace

import streamlit as st

from engine.appraisal.pointing import measures, prices
from engine.appraisal.pointing.measures import LINES, Wish
from engine.appraisal.pointing.proposal import Proposal, propose, trial_solver, worth
from engine.appraisal.pointing.selection import Selection, branch_of, nodes_of
from engine.case.alternatives.changes import describe
from engine.case.case import Case
from engine.case.problems import CaseError
from engine.views.common.formats import money_name, named
from engine.views.common.labels import kind_names
from engine.views.pointing import sentences
from pages.common import controls, session, show
from pages.sections.case.selection.state import pointing


def _key(name: str) -> str:
    return f"{name} {session.state().current} {pointing().turn}"


def _number(label: str, default: float | None, about: object, least: float = 0.0) -> float | None:
    """A box that starts again from its default when that, or what it is about, changes."""
    default = None if default is None else float(default)
    bound = controls.remembered(_key(f"{label} {about} {default}"), default)
    return st.number_input(show.literal(label), min_value=least, value=None, step=1.0, format="%.12g", **bound)


def _far_end(built: Case, wish: Wish, ends: list[str]) -> str:
    beside = [each for each in ends if each != wish.node and wish.kind == "parallel"]
    choice = session.Choice(_key(f"far end {wish.kind} {wish.node}"), next(iter(beside), None))
    near = measures.nodes_near(built, wish.node, controls.MOST_OPTIONS)
    chosen = st.selectbox(
        "To node",
        list(dict.fromkeys(filter(None, [*near, choice.get()]))),
        index=None,
        placeholder="Click it, or choose it here",
        accept_new_options=True,
        help="Clear it to pick another by a click. The list has the nearest nodes; any other can be typed.",
        **controls.remembered(choice.key, choice.default),
    )
    if not chosen:
        pointing().far_end_key = choice.key
    return chosen or ""


def _place(built: Case, selection: Selection) -> Wish:
    branch, ends = branch_of(built, selection), nodes_of(built, selection)
    left, right = st.columns(2, gap="xsmall")
    with right:
        names = {each: f"at {each}" for each in ends}
        node = controls.select("At node", names, _key("end"), label_visibility="collapsed")
    with left:
        names = {kind: sentences.MEASURES[kind] for kind in measures.kinds_at(built, branch, node)}
        return Wish(controls.select("Measure", names, "measure", label_visibility="collapsed"), branch, node)


def _details(built: Case, selection: Selection, wish: Wish) -> Wish:
    if wish.kind == "open_point":
        ties = measures.ties_round(built, wish.branch, wish.node)
        return replace(wish, closes=controls.select("Close instead", ties, _key("closes")))
    if wish.kind in LINES:
        wish = replace(wish, to_node=_far_end(built, wish, nodes_of(built, selection)))
    if not (wish.kind == "cable" or wish.to_node):
        return wish
    left, right = st.columns(2, gap="xsmall")
    with left:
        blank = "Choose one" if wish.kind == "cable" else "As this branch" if wish.branch else "Never fails"
        names = {each: name or blank for each, name in kind_names(prices.types_for(built, wish)).items()}
        wish = replace(wish, type=controls.select("Type", names, _key(f"type {wish.kind}")))
    with right:
        return replace(wish, length_km=_number("Length, km", prices.usual_length_km(built, wish), wish.to_node))


def _price(built: Case, wish: Wish) -> tuple[prices.Price, str]:
    listed = prices.price_of(built, wish)
    left, right = st.columns([3, 2], gap="xsmall")
    with left:
        investment = _number(f"Investment, {money_name(built.currency)}", round(listed.investment, 2), wish.kind)
    with right:
        life = _number("Life, years", listed.lifetime_years, wish.kind, least=0.01)
    used = replace(listed, lifetime_years=life or listed.lifetime_years)
    if investment not in (None, round(listed.investment, 2)):
        used = replace(used, investment=investment, is_placeholder=False)
    return used, sentences.price_source(listed, used, built.currency)


def _keep(proposal: Proposal) -> None:
    session.change(lambda study: study.with_case(proposal.added_to(study.case)))
    if not session.state().refused:
        pointing().kept = proposal.name


def _kept(name: str) -> None:
    show.text(f"Kept as the alternative {named(name)}. Investments compares it with the others.")
    st.button("Try another", on_click=setattr, args=(pointing(), "kept", ""))


def draw(selection: Selection, alternative: str) -> None:
    solver, method = session.solver(), session.study().method
    built = solver.built(alternative)
    if pointing().kept in solver.case.alternatives.values():
        _kept(pointing().kept)
        return
    wish = _place(built, selection)
    answer = st.container(gap="xsmall")
    wish = _details(built, selection, wish)
    if wish.kind in LINES and not wish.to_node:
        with answer:
            show.note("Now click the other end in the drawing, or choose it from the list.")
        return
    price, source = _price(built, wish)
    try:
        proposal = propose(solver, wish, price, sentences.wish_name(wish), alternative)
        comparison = worth(solver, proposal, method)
    except CaseError as error:
        with answer:
            show.problems(error, "It cannot be valued yet.")
        return
    title, grounds = sentences.proposal_worth(comparison, proposal)
    with answer:
        show.heading(title)
        show.note(source, *proposal.warnings)
        st.button("Keep as an alternative", type="primary", on_click=_keep, args=(proposal,))
    show.note(grounds, sentences.stand_in(method, comparison.method))
    for step in describe(trial_solver(solver, proposal).case, comparison.alternatives[-1].id):
        show.note(f"{step}.")
    show.warnings(comparison.warnings)
