"""A feeder whose every figure can be worked out by hand.

    S ─CB─ L1 ─ A ─D2─ L2 ─ B ─D3─ L3 ─ C ─Tie(open)─ R ─ N

Each line fails 0.1 times a year for 4 h. The disconnectors take 1 h and the tie 2 h. PA, PB and PC draw 100, 200 and
300 kW, at 10 a kWh. The nodes lie 0.01° of latitude apart, which is 1.112 km.
"""

from tests.support.builders import branch, build, point, switch


def feeder(line=None, breaker=None, tie=None, **tables):
    """`line`, `breaker` and `tie` hold more cells for the component type and those two switches."""
    own = {
        "component_types": [
            {"id": "line", "rate_per_km_year": 0.1, "repair_h": 4} | (line or {}),
            {"id": "cable", "rate_per_km_year": 0.02, "repair_h": 10},
        ],
        "branches": [
            branch("L1", "S", "A"),
            branch("L2", "A", "B"),
            branch("L3", "B", "C"),
            branch("R", "C", "N", None),
        ],
        "switches": [
            switch("L1", "S", "breaker", id="CB", **breaker or {}),
            switch("L2", "A", id="D2"),
            switch("L3", "B", id="D3"),
            switch("R", "C", switching_h=2, open=True, id="Tie", **tie or {}),
        ],
        "sources": [{"node": "S"}, {"node": "N"}],
        "delivery_points": [
            point(f"P{node}", node=node, peak_kw=100 * size, customers=10 * size) for size, node in enumerate("ABC", 1)
        ],
        "nodes": [{"id": node, "longitude": 10, "latitude": 60 + at / 100} for at, node in enumerate("SABCN")],
    }
    return build(**own | tables)
