"""Seeded small cases that mix every feature of the network model, as records for `tests.builders.build`."""

from random import Random

from tests.support.network_oracle.grid import ROOT, PlainNetwork
from tests.support.network_oracle.pricing import Day

# Each value holds for six hours.
_PROFILES = {
    "shop_load": (0.25, 1, 1, 0.5),
    "home_load": (0.5, 0.25, 0.75, 1),
    "pump_load": (1, 0, 0, 0.5),
    "shop_cost": (0.3, 1, 1.4, 0.6),
    "storms": (3, 1, 2, 6),
    "digging": (0, 5, 3, 1),
    "crews": (1.5, 0.8, 0.9, 1.2),
    "daytime": (0, 2, 1, 0),
}
_SECTORS = [
    {"id": "shop", "load_profile": "shop_load", "cost_profile": "shop_cost"},
    {"id": "home", "load_profile": "home_load"},
    {"id": "pump", "load_profile": "pump_load"},
    {"id": "mill"},
]
_DAMAGE = {
    "shop": ((0, 4), (0.5, 15), (2, 30), (8, 200)),
    "home": ((1, 1), (4, 12), (12, 90)),
    "pump": ((0.1, 3), (3, 5)),
    "mill": ((0, 20), (1, 45), (5, 70), (20, 100)),
}
_TYPES = [
    {"id": "line", "rate_per_km_year": 0.3, "repair_h": 5, "failure_profile": "storms", "duration_profile": "crews"},
    {"id": "cable", "rate_per_km_year": 0.1, "rate_per_year": 0.05, "repair_h": 14, "failure_profile": "digging"},
    {"id": "joint", "rate_per_year": 0.4, "repair_h": 1.25},
    {"id": "transformer", "rate_per_year": 0.2, "repair_h": 60, "duration_profile": "crews"},
    {"id": "bar", "rate_per_year": 0.07, "repair_h": 7, "failure_profile": "storms"},
]
_SWITCHING_H = (0.25, 0.5, 1, 1, 2, 3)
_CHANCES = (0.25, 0.3)  # so large, and on so few switches, that no outcome is rare enough to be left out


class _Draft:
    def __init__(self, seed):
        self.random = Random(seed)
        self.branches, self.switches, self.sources, self.nodes = [], [], [], []

    def maybe(self, chance):
        return self.random.random() < chance

    def one(self, *values):
        return self.random.choice(values)

    def some(self, values, most):
        return self.random.sample(values, min(len(values), self.random.randint(0, most)))

    def node(self, source=False):
        self.nodes.append(f"n{len(self.nodes)}")
        if source:
            self.sources.append({"node": self.nodes[-1]})
        return self.nodes[-1]

    def any_switch(self):
        return self.one(None, None, None, "disconnector", "disconnector", "breaker", "breaker", "fuse")

    def join(self, one, other, near=None, far=None, types=("line", "line", "cable", "joint", None)):
        """A branch, with a kind of switch, a "tie" or None at each end."""
        name = f"b{len(self.branches)}"
        ends = self.one((one, other), (other, one))
        self.branches.append(
            {"id": name, "from_node": ends[0], "to_node": ends[1], "type": self.one(*types)}
            | {"length_km": self.one(1, 2.5)}
        )
        for node, kind in ((one, near), (other, far)):
            if kind:
                self.switch(name, node, kind)
                if kind != "disconnector" and self.maybe(0.05):
                    self.switch(name, node, "disconnector")
        return other

    def switch(self, branch, node, kind):
        self.switches.append(
            {"id": f"w{len(self.switches)}", "branch": branch, "node": node, "open": kind == "tie"}
            | {"kind": self.one("disconnector", "breaker") if kind == "tie" else kind}
            | {"switching_h": self.one(*_SWITCHING_H)}
        )

    def ties(self, nodes, count):
        for _ in range(count):
            one, other = self.random.sample(nodes, 2)
            if self.maybe(0.15):
                dead = f"d{len(self.branches)}"
                self.join(one, dead, "tie")
                for end in [other, *self.some(nodes, 1)]:
                    self.join(dead, end, None, "tie")
            else:
                self.join(one, other, "tie", self.one(None, None, "tie", "disconnector", "breaker"))


def _any_graph(draft):
    for _ in range(draft.one(1, 1, 2, 2, 3)):
        draft.node(source=True)
    for _ in range(draft.random.randint(2, 7)):
        above = draft.one(*draft.nodes, *draft.nodes[-2:])
        draft.join(above, draft.node(), draft.any_switch(), draft.any_switch())
    for _ in range(draft.one(0, 1, 1, 2, 3)):
        draft.join(*draft.random.sample(draft.nodes, 2), draft.any_switch(), draft.any_switch())
    draft.ties(draft.nodes, draft.one(0, 1, 2, 3))
    if draft.maybe(0.06):
        draft.switches.clear()


def _station(draft):
    """Returns its low-voltage busbars."""

    def transformer(high, low):
        kinds = ("breaker", "breaker", "breaker", "disconnector", None)
        draft.join(high, low, draft.one(*kinds), draft.one(*kinds), ["transformer"])

    high, low = draft.node(source=True), draft.node()
    transformer(high, low)
    shape = draft.one("single", "twin", "twin", "split", "two sources")
    if shape == "twin":
        transformer(high, low)
    if shape in ("single", "twin"):
        return [low]
    second = draft.node()
    transformer(draft.node(source=True) if shape == "two sources" else high, second)
    draft.join(low, second, draft.one("breaker", "breaker", "disconnector", "tie"), None, [None])
    return [low, second]


def _stations_and_feeders(draft):
    bars = [bar for _ in range(draft.one(1, 2)) for bar in _station(draft)]
    nodes = []
    for _ in range(draft.one(2, 2, 3)):
        feeder = [draft.join(draft.one(*bars), draft.node(), "breaker")]
        for _ in range(draft.one(0, 1, 2, 3)):
            near = draft.one("disconnector", "disconnector", "disconnector", "breaker", "fuse", None)
            far = draft.one(None, None, "disconnector")
            feeder.append(draft.join(draft.one(feeder[-1], *feeder), draft.node(), near, far))
        nodes += feeder
    if draft.maybe(0.2):
        draft.join(*draft.random.sample(nodes, 2), draft.any_switch(), draft.any_switch())
    draft.ties(nodes, draft.one(1, 2, 2, 3))


def _tied_feeders(draft):
    """Well sectioned feeders, so that the ties and their limits decide."""
    nodes = []
    for _ in range(draft.one(2, 2, 3)):
        above = draft.one(*_station(draft)) if draft.maybe(0.3) else draft.node(source=True)
        feeder = [draft.join(above, draft.node(), "breaker", draft.one("disconnector", None))]
        for _ in range(draft.one(0, 1, 2, 3, 4)):
            near = draft.one("disconnector", "disconnector", "disconnector", "fuse", None)
            feeder.append(draft.join(draft.one(*feeder), draft.node(), near, draft.one(None, "disconnector")))
        nodes += feeder
    draft.ties(nodes, draft.one(1, 2, 3, 4))


def _component_types(draft):
    types = [dict(row) for row in _TYPES]
    for row in types:
        per = "per_km_year" if row["id"] in ("line", "cable") else "per_year"
        if draft.maybe(0.35):
            row[f"temporary_{per}"] = draft.one(0.5, 1.5)
        if draft.maybe(0.35):
            row |= {f"planned_{per}": draft.one(0.2, 0.6), "planned_h": draft.one(3, 9)}
            row |= {"planned_profile": draft.one(None, "daytime"), "planned_cost_factor": draft.one(None, 0.6)}
    return types


def _switch_details(draft):
    switches = draft.switches
    devices = [row for row in switches if row["kind"] != "disconnector" and not row["open"]]
    ties = [row for row in switches if row["open"]]
    for row in devices:
        if row["kind"] == "breaker" and draft.maybe(0.4):
            row["reclosing_h"] = draft.one(0.01, 0.04)
    for row in draft.some(devices, 4):
        row["clearing_failure"] = draft.one(*_CHANCES)
    remote = draft.some([row for row in switches if row["kind"] != "fuse"], 6)
    for row in remote:
        row["remote_h"] = draft.one(0.05, 0.1, 0.2)
    for row in remote[: draft.one(0, 1, 2, 2)]:
        row["remote_failure"] = draft.one(*_CHANCES)
    for row in draft.some(ties, 2):
        row["transfer_failure"] = draft.one(*_CHANCES)
    for row in draft.some(switches, 2):
        row["active_per_year"] = 0.15


def _points(draft):
    rows = []
    for node in [node for node in draft.nodes[:-1] if draft.maybe(0.75)] + draft.nodes[-1:] * draft.one(1, 2):
        point = {"id": f"p{len(rows)}", "node": node, "backfeed": not draft.maybe(0.12)}
        for sector in draft.random.sample(sorted(_DAMAGE), draft.one(1, 1, 1, 2)):
            rows.append(point | {"sector": sector, "peak_kw": draft.one(0, 40, 40, 100, 100, 160, 240)})
        if draft.maybe(0.12):
            rows[-1] |= {"standby_kw": draft.one(30, 130), "standby_start_h": draft.one(0, 0.15)}
            rows[-1]["standby_kwh"] = draft.one(None, 110)
        elif rows[-1]["sector"] != "pump" and rows[-1]["peak_kw"] and draft.maybe(0.08):
            rows[-1]["local_generation_kw"] = 33
    return rows


def _common_modes(draft):
    names = [row["id"] for row in draft.branches]
    return [
        {"id": f"c{place}", "branch": name, "rate_per_year": 0.12, "repair_h": 9}
        for place in range(draft.one(0, 0, 1, 2))
        for name in draft.random.sample(names, 2)
    ]


def _limits(draft, tables, share):
    """Limits that hold back ties only: each has room for all the load that closed switches could put on it."""
    grid, loads = PlainNetwork(tables), Day(tables).loads

    def limit(edge):
        points = [point for point, node in grid.node_of.items() if edge in grid.upstream(node)]
        return max(sum(load[point] for point in points) for load in loads) + draft.one(11.3, 11.3, 52.7, 123.1, 251.9)

    rated_meshes = {edge[0] for mesh in grid.meshes if draft.maybe(share) for edge in mesh}
    for row in draft.branches:
        if row["id"] in rated_meshes or draft.maybe(share):
            row["rating_kw"] = limit((row["id"], row["from_node"]))
            row["rating_kw"] = max(row["rating_kw"], limit((row["id"], row["to_node"])))
    for row in draft.sources:
        if draft.maybe(share):
            row["capacity_kw"] = limit((ROOT, row["node"]))
    for row in draft.switches:
        if row["open"] and draft.maybe(0.4):
            row["capacity_kw"] = draft.one(52.7, 123.1, 251.9)


def _prices():
    return {
        "sectors": [dict(row) for row in _SECTORS],
        "profiles": [
            {"profile": name, "axis": "hour"} | {str(hour + 1): values[hour // 6] for hour in range(24)}
            for name, values in _PROFILES.items()
        ],
        "damage_functions": [
            {"sector": sector, "duration_h": hours, "cost_per_kw": cost}
            for sector, curve in _DAMAGE.items()
            for hours, cost in curve
        ],
    }


# Each with the shares of branches and sources that may get a limit.
_SHAPES = ((_any_graph, (0, 0.15, 0.4)), (_stations_and_feeders, (0, 0.15, 0.4)), (_tied_feeders, (0.25, 0.6)))


def mixed_network(seed):
    """A network that is never short for its connected load."""
    draft = _Draft(seed)
    shape, limited = _SHAPES[seed % len(_SHAPES)]
    shape(draft)
    _switch_details(draft)
    for row in draft.some(draft.branches, 2):
        row |= draft.one({"rate_per_year": 0.35}, {"rate_per_km_year": 0.22}, {}) | {"repair_h": draft.one(2.5, 11)}
    tables = _prices() | {
        "study": {
            "meshed": True,
            "assume_breakers": draft.one(None, None, True, True, False),
            "cut_order": draft.one(1, 2, 2, 2, 2, 3),
        },
        "sources": draft.sources,
        "branches": draft.branches,
        "switches": draft.switches,
        "component_types": _component_types(draft),
        "busbars": [{"node": node, "type": "bar"} for node in draft.some(draft.nodes, 2)],
        "common_modes": _common_modes(draft),
        "delivery_points": _points(draft),
    }
    _limits(draft, tables, draft.one(*limited))
    return tables


def short_network(seed):
    """A network with no ties whose limits do bind. By turns:

    - any graph in which nothing fails;
    - one mesh, with feeders, whose units fail;
    - one mesh whose branches fail, or one of which is out for planned work;
    - the same with reactances.
    """
    draft, family = _Draft(seed), seed % 4
    first = draft.node(source=True)
    if family == 0:
        for _ in range(draft.random.randint(2, 7)):
            draft.join(draft.one(*draft.nodes), draft.node(source=draft.maybe(0.15)))
    else:
        for _ in range(draft.random.randint(1, 4)):
            draft.join(draft.nodes[-1], draft.node(source=draft.maybe(0.15)))
        draft.join(draft.nodes[-1], first)
    for _ in range(draft.one(0, 1, 2)):
        draft.join(*draft.random.sample(draft.nodes, 2))
    meshed, units = list(draft.branches), []
    if family == 1:
        units = [
            {"id": f"u{place}", "node": node, "capacity_kw": draft.one(45, 110), "count": draft.one(1, 2)}
            | {"unavailability": draft.one(0.05, 0.2), "repair_h": 30}
            for place, node in enumerate(draft.random.sample(draft.nodes, 2))
        ]
    for _ in range(draft.one(0, 1, 3)):
        draft.join(draft.one(*draft.nodes), draft.node())
    for row in draft.branches:
        row |= {"type": None, "reactance": draft.one(1, 2, 3.5) if family == 3 else None}
        if draft.maybe(0.6) and (family < 3 or row in meshed):
            row["rating_kw"] = draft.one(52.7, 123.1, 251.9)
    for row in draft.sources:
        row["capacity_kw"] = draft.one(None, 140.3, 305.9)
    if family > 1:
        kind = draft.one("failing", "failing", "kept")
        for row in draft.random.sample(meshed, 1 if kind == "kept" else draft.one(1, 2)):
            row["type"] = kind
    # The model does not reduce what a radial limit sheds while a state of a mesh cuts off or sheds the same load.
    if sum(row["type"] is not None for row in meshed) > 1:
        for row in draft.branches[len(meshed) :]:
            row["rating_kw"] = None
    if family > 1 and len(draft.sources) == 1:
        draft.sources[0]["capacity_kw"] = None
    points = [
        {"id": f"p{place}", "node": node, "sector": draft.one(*_DAMAGE), "peak_kw": draft.one(0, 40, 100, 160)}
        | {"shed_order": draft.one(None, 1, 2)}
        for place, node in enumerate([*draft.nodes[1:], draft.one(*draft.nodes)])
    ]
    prices = _prices()
    if family == 3:  # in a DC flow, the cheapest shedding is the least only if all prices are equal
        prices["sectors"] = [row | {"cost_profile": None} for row in _SECTORS]
        prices["damage_functions"] = [{"sector": name, "duration_h": 1, "cost_per_kw": 10} for name in _DAMAGE]
    return prices | {
        "study": {"meshed": True, "assume_breakers": True, "outage_order": 6},
        "sources": draft.sources,
        "branches": draft.branches,
        "units": units,
        "component_types": [
            {"id": "failing", "rate_per_year": 2, "repair_h": 50},
            {"id": "kept", "rate_per_year": 0, "repair_h": 1, "planned_per_year": 2, "planned_h": 40},
        ],
        "delivery_points": points,
    }
