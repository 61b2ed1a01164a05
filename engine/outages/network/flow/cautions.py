"""What a load-flow study could not apply."""

from collections.abc import Iterator

import numpy as np

from engine.case.problems import listed
from engine.outages.adequacy.timeline import YEAR_H
from engine.outages.network.flow.mesh import Mesh
from engine.outages.network.flow.routing import MOST_PARTS
from engine.outages.network.flow.study import Study

_NOTABLE = 0.1  # the chance of the states left out, against that of a loss of load, which earns a warning


def _at(meshes: list[Mesh]) -> str:
    return f"the {'meshes' if len(meshes) > 1 else 'mesh'} at {listed(sorted(mesh.name for mesh in meshes), 5)}"


def _reactances(study: Study) -> Iterator[str]:
    grid, branches = study.loads.grid, study.case["branches"]
    if not (branches.given("reactance").any() and branches.given("rating_kw").any()):
        return
    given = [mesh for mesh in grid.meshes if not np.isnan(mesh.wiring.reactance).all()]
    if not given:
        yield "The reactances change nothing, as no branch that has one lies in a mesh with a limit."
    if partly := [mesh for mesh in given if not mesh.wiring.is_dc]:
        yield (
            f"Only some branches of {_at(partly)} have a reactance, so none is applied there and power takes any route "
            "with room. The cost may be too low. Give each branch of a mesh a reactance, or none."
        )


def _lowered_orders(study: Study) -> Iterator[str]:
    asked = study.loads.grid.order
    if large := [mesh for mesh in study.at_risk if mesh.too_large]:
        yield (
            f"The ratings, source capacities and units in {_at(large)} shed no load, as a load flow takes at most "
            f"{MOST_PARTS:,} nodes and branches. The cost may be too low. Open the loops that are normally open."
        )
    lowered = [mesh for mesh in study.at_risk if not mesh.too_large and mesh.states.order < asked]
    for order in sorted({mesh.states.order for mesh in lowered}):
        meshes = _at([mesh for mesh in lowered if mesh.states.order == order])
        reach = f"stops at order {order}" if order else "covers no outage"
        yield (
            f"The load-flow study of {meshes} {reach}, as outage_order {asked:g} gives too many states. "
            "The cost may be too low."
        )


def _states_left_out(study: Study) -> Iterator[str]:
    asked, found = study.loads.grid.order, {each.mesh: each for each in study.shortages}
    meshes: list[Mesh] = []
    left_out, studied = 0.0, 0.0
    for mesh in (each for each in study.at_risk if not each.too_large):
        shortage, effects = found.get(mesh), study.effects(mesh)
        chances = shortage.chances if shortage else mesh.states.chances(study.scenario)
        if chances.left_out > 1e-9:
            short = np.array([len(dead) > 0 for dead in effects.dead])[effects.of_state]
            if shortage:
                time = np.array([study.shares[np.unique(each)].any(axis=0) for each in shortage.lost])
                time = time @ study.loads.time
                short = np.maximum(short, time[shortage.outcome] @ shortage.forecast[1])
            if chances.left_out > _NOTABLE * (chance := chances.probability @ short):
                meshes, left_out, studied = [*meshes, mesh], left_out + chances.left_out, studied + chance
    if meshes:
        order = min(mesh.states.order for mesh in meshes)
        advice = " Raise outage_order in the study table." if order == asked else ""
        yield (
            f"The load-flow study of {_at(meshes)} leaves out the states with more than {order} out at once. They last "
            f"{YEAR_H * left_out:.3g} h a year, against {YEAR_H * studied:.3g} h of shortage found, "
            f"so the cost may be too low.{advice}"
        )


def cautions(study: Study) -> tuple[str, ...]:
    return (*_reactances(study), *_lowered_orders(study), *_states_left_out(study))
