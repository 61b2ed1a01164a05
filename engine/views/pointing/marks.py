"""What a selection and a suggested plan mark on the map and the diagram."""

from dataclasses import replace

from engine.appraisal.pointing.fault import BranchFault
from engine.appraisal.suggest.suggestion import Measure, Plan
from engine.views.common.marks import Marks, Thing


def with_fault(marks: Marks, fault: BranchFault) -> Marks:
    """Of several ways to bring a group back, the first is marked."""
    ways = [each.restorations[0] for each in fault.groups if each.restorations]
    operated = (device for way in ways for device in (*way.opens, *way.closes) if device.kind != "assumed")
    return replace(
        marks,
        tripped=tuple(each.name for each in fault.tripped if each.kind not in ("assumed", "source")),
        operated=tuple(dict.fromkeys(each.name for each in operated)),
        off=tuple(point for each in fault.groups if each.by_repair for point in each.points),
        restored=tuple(point for each in fault.groups if not each.by_repair for point in each.points),
    )


def place_of(measure: Measure) -> Thing:
    if measure.delivery_point:
        return "point", measure.delivery_point
    return ("branch", measure.branch) if measure.branch else ("node", measure.node)


def places_of(plan: Plan) -> tuple[Thing, ...]:
    return tuple(dict.fromkeys(map(place_of, plan.measures)))
