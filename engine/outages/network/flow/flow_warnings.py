"""What a load-flow study could not apply."""

from collections.abc import Iterator, Mapping

import numpy as np

from engine.arrays import Array
from engine.case.case import Case
from engine.case.problems import listed
from engine.case.scenario import Scenario
from engine.outages.network.flow.loads import Loads
from engine.outages.network.flow.mesh import Mesh
from engine.outages.network.flow.rated_network import RatedNetwork
from engine.outages.network.flow.routing import MOST_PARTS
from engine.outages.network.flow.states import Chances
from engine.outages.network.flow.subsystems import at_risk
from engine.outages.outages import YEAR_H

_NOTABLE = 0.1  # the chance of the states left out, against that of a loss of load, which earns a warning


def _at(meshes: list[Mesh]) -> str:
    return f"the {'meshes' if len(meshes) > 1 else 'mesh'} at {listed(sorted(mesh.name for mesh in meshes), 5)}"


def _reactances(case: Case, grid: RatedNetwork) -> Iterator[str]:
    branches = case["branches"]
    if not (branches.given("reactance").any() and branches.given("rating_kw").any()):
        return
    given = [mesh for mesh in grid.meshes if not np.isnan(mesh.circuit.reactance).all()]
    if not given:
        yield "The reactances change nothing, as no branch that has one lies in a mesh with a limit."
    if partly := [mesh for mesh in given if not mesh.circuit.is_dc]:
        yield (
            f"Only some branches of {_at(partly)} have a reactance, so none is applied there and power takes any route "
            "with room. The cost may be too low. Give each branch of a mesh a reactance, or none."
        )


def _lowered_orders(risky: list[Mesh], asked: int) -> Iterator[str]:
    if large := [mesh for mesh in risky if mesh.too_large]:
        yield (
            f"The ratings, source capacities and units in {_at(large)} shed no load, as a load flow takes at most "
            f"{MOST_PARTS:,} nodes and branches. The cost may be too low. Open the loops that are normally open."
        )
    lowered = [mesh for mesh in risky if not mesh.too_large and mesh.states.order < asked]
    for order in sorted({mesh.states.order for mesh in lowered}):
        meshes = _at([mesh for mesh in lowered if mesh.states.order == order])
        reach = f"stops at order {order}" if order else "covers no outage"
        yield (
            f"The load-flow study of {meshes} {reach}, as outage_order {asked:g} gives too many states. "
            "The cost may be too low."
        )


def _states_left_out(
    risky: list[Mesh], asked: int, scenario: Scenario, found: Mapping[Mesh, tuple[Chances, Array]]
) -> Iterator[str]:
    meshes: list[Mesh] = []
    left_out, studied = 0.0, 0.0
    for mesh in (each for each in risky if not each.too_large):
        chances, time_short = found.get(mesh) or (mesh.states.chances(scenario), np.zeros(1))
        if chances.left_out > 1e-9:
            effects = mesh.effects(mesh.margin_kw).for_shedding
            short = np.maximum(np.array([len(dead) > 0 for dead in effects.dead])[effects.of_state], time_short)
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


def _unused(case: Case, grid: RatedNetwork, found: Mapping[Mesh, tuple[Chances, Array]]) -> Iterator[str]:
    if case["switches"]["open"].any() and (short := [mesh for mesh, (_, time) in found.items() if time[1:].any()]):
        yield (
            f"Load is shed during outages in {_at(short)}, and no tie is used to move it elsewhere. "
            "If one could be, the cost is too high."
        )
    if grid.margin_kw and len(plants := [mesh for mesh in grid.meshes if mesh.has_units]) > 1:
        yield f"The operating reserve and the emergency steps apply in full to each of {_at(plants)}."


def flow_warnings(
    case: Case, loads: Loads, scenario: Scenario, found: Mapping[Mesh, tuple[Chances, Array]]
) -> tuple[str, ...]:
    """`found` has for each mesh that was studied its chances, and by state the share of the time that is short."""
    risky, asked = list(at_risk(loads)), loads.grid.order
    left_out = _states_left_out(risky, asked, scenario, found)
    return (
        *_reactances(case, loads.grid),
        *_lowered_orders(risky, asked),
        *left_out,
        *_unused(case, loads.grid, found),
    )
