import re

import pytest

import engine
from engine.files.importers.cgmes import convert
from engine.files.sheets.limits import ReadLimits
from tests.support.imports import by_point, case_of, said

SPACES = {"2.4.15": "2013/CIM-schema-cim16", "3.0": "CIM100"}
PROFILES = {
    "2.4.15": {"EQ": "EquipmentCore/3/1", "SSH": "SteadyStateHypothesis/1/1", "GL": "GeographicalLocation/2/1"},
    "3.0": {"EQ": "CoreEquipment-EU/3.0", "SSH": "SteadyStateHypothesis-EU/3.0", "GL": "GeographicalLocation-EU/3.0"},
}


def element(kind, own, values, how='ID="'):
    cells = (
        f'<cim:{key} rdf:resource="{value}"/>' if str(value).startswith("#") else f"<cim:{key}>{value}</cim:{key}>"
        for key, value in values.items()
    )
    return f'<cim:{kind} rdf:{how}{own}">{"".join(cells)}</cim:{kind}>\n'


def model(version="2.4.15", system="urn:ogc:def:crs:EPSG::4326", tertiary=False):
    """A grid, a transformer, a breaker, 10 km to a load of 1 MW, a fuse, and 5 km to a motor of 0.5 MW."""
    parts = {"EQ": "", "SSH": "", "GL": ""}

    def add(kind, own, values, state=None):
        parts["EQ"] += element(kind, own, {"IdentifiedObject.name": own, **values})
        if state is not None:
            in_service = (
                {"Equipment.inService": "true"} if version == "3.0" and kind not in ("Terminal", "CurrentLimit") else {}
            )
            passive = kind in ("ACLineSegment", "PowerTransformer")
            if state or in_service:
                parts["SSH"] += element("Equipment" if passive else kind, own, state | in_service, 'about="#')

    def wire(kind, own, nodes, values, state):
        add(kind, own, values, state)
        for at, node in enumerate(nodes, 1):
            ends = {"Terminal.ConductingEquipment": f"#{own}", "Terminal.ConnectivityNode": f"#{node}"}
            add(
                "Terminal", f"{own}{at}", ends | {"ACDCTerminal.sequenceNumber": at}, {"ACDCTerminal.connected": "true"}
            )

    add("Substation", "station", {})
    for kv, nodes in ((110, "H"), (20, "ABCDEF")):
        add("BaseVoltage", f"kv{kv}", {"BaseVoltage.nominalVoltage": kv})
        add("VoltageLevel", f"at{kv}", {"VoltageLevel.BaseVoltage": f"#kv{kv}", "VoltageLevel.Substation": "#station"})
        for node in nodes:
            add("ConnectivityNode", node, {"ConnectivityNode.ConnectivityNodeContainer": f"#at{kv}"})
    wire("ExternalNetworkInjection", "grid", "H", {}, {"ExternalNetworkInjection.p": -1.5})
    wire("PowerTransformer", "T", "HAF" if tertiary else "HA", {}, {})
    for at, kv in ((1, 110), (2, 20), (3, 20))[: 2 + tertiary]:
        end = {"PowerTransformer": "#T", "ratedS": 10, "ratedU": kv, "r": 0, "x": 100 if at == 1 else 1, "b": 0, "g": 0}
        values = {f"PowerTransformerEnd.{key}": value for key, value in end.items()}
        add(
            "PowerTransformerEnd",
            f"end{at}",
            values | {"TransformerEnd.endNumber": at, "TransformerEnd.Terminal": f"#T{at}"},
        )
    wire("Breaker", "breaker", "AB", {}, {"Switch.open": "false"})
    wire("Fuse", "fuse", "CD", {}, {"Switch.open": "false"})
    for own, nodes, km in (("main", "BC", 10), ("spur", "DE", 5)):
        wire("ACLineSegment", own, nodes, {"Conductor.length": km, "ACLineSegment.r": 1, "ACLineSegment.x": 1}, {})
    add("OperationalLimitSet", "limits", {"OperationalLimitSet.Terminal": "#main1"})
    amperes = {"CurrentLimit.value": 200}
    add(
        "CurrentLimit",
        "limit",
        {"OperationalLimit.OperationalLimitSet": "#limits"} | amperes,
        amperes if version == "3.0" else None,
    )
    wire("EnergyConsumer", "town", "C", {}, {"EnergyConsumer.p": 1, "EnergyConsumer.q": 0})
    wire("AsynchronousMachine", "pump", "E", {}, {"RotatingMachine.p": 0.5, "RotatingMachine.q": 0})
    wire("PetersenCoil", "coil", "A", {}, None)
    place = {"Location": "#place", "xPosition": 8.5, "yPosition": 49, "sequenceNumber": 1}
    parts["GL"] = (
        element("CoordinateSystem", "system", {"CoordinateSystem.crsUrn": system})
        + element("Location", "place", {"Location.PowerSystemResources": "#station"})
        + element("PositionPoint", "point", {f"PositionPoint.{key}": value for key, value in place.items()})
    )
    return {
        f"town_{profile}.xml": '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" '
        f'xmlns:cim="http://iec.ch/TC57/{SPACES[version]}#" xmlns:md="http://iec.ch/TC57/61970-552/ModelDescription/1#">'
        f'<md:FullModel rdf:about="urn:uuid:{profile}"><md:Model.profile>http://entsoe.eu/CIM/'
        f"{PROFILES[version][profile]}</md:Model.profile></md:FullModel>\n{body}</rdf:RDF>"
        for profile, body in parts.items()
    }


def edited(old, new):
    return {name: text.replace(old, new) for name, text in model().items()}


@pytest.mark.parametrize(("version", "system"), [("2.4.15", "urn:ogc:def:crs:EPSG::4326"), ("3.0", "local")])
def test_a_feeder_by_hand(version, system, capfd):
    case = case_of(convert, model(version, system))
    assert case.setting("name") == "town"
    assert dict(zip(case["delivery_points"].ids, case["delivery_points"]["peak_kw"], strict=True)) == {
        "town": 1000,
        "pump": 500,
    }
    assert sorted(case["switches"]["kind"]) == ["breaker", "fuse"]
    assert by_point(case, "interruptions") == pytest.approx([0.01 + 10 * 0.02, 0.01 + 15 * 0.02])
    assert by_point(case, "outage_h") == pytest.approx([0.24 + 0.2 * 12, 0.24 + 0.3 * 12])
    rating = dict(zip(case["branches"]["id"], case["branches"]["rating_kw"], strict=True))
    assert (rating["main"], rating["T"]) == pytest.approx((3**0.5 * 20 * 200 * 0.95, 9500))
    assert set(case["nodes"]["x" if system == "local" else "longitude"]) == {8.5}
    assert '"PetersenCoil" left out' in said(case)
    assert capfd.readouterr() == ("", "")


def test_a_bus_branch_model_has_its_nodes_in_the_topology():
    files = model()
    equipment, nodes = files["town_EQ.xml"], r"<cim:ConnectivityNode .*\n"
    link = r'<cim:Terminal.ConnectivityNode rdf:resource="(#\w+)"/>'
    topology = "".join(re.findall(nodes, equipment))
    topology = re.sub(r"ConnectivityNode(?!Container)", "TopologicalNode", topology)
    topology = re.sub(
        r'rdf:resource="#at(\d+)"/>', r'\g<0><cim:TopologicalNode.BaseVoltage rdf:resource="#kv\1"/>', topology
    )
    for own, node in re.findall(rf'<cim:Terminal rdf:ID="(\w+)".*{link}', equipment):
        topology += element("Terminal", own, {"Terminal.TopologicalNode": node}, 'about="#')
    header = equipment.partition("\n")[0].replace("EquipmentCore/3", "Topology/4")
    files |= {"town_EQ.xml": re.sub(f"{nodes}|{link}", "", equipment), "town_TP.xml": f"{header}{topology}</rdf:RDF>"}
    assert by_point(case_of(convert, files), "interruptions") == pytest.approx([0.21, 0.31])


def switched_off(files, own, attribute):
    state = f'about="#{own}"><cim:{attribute}>'
    return {name: text.replace(f"{state}true", f"{state}false") for name, text in files.items()}


def test_a_disconnected_tertiary_leaves_its_transformer_in_service():
    case = case_of(convert, switched_off(model(tertiary=True), "T3", "ACDCTerminal.connected"))
    assert by_point(case, "interruptions") == pytest.approx([0.21, 0.31])


def test_a_line_out_of_service_is_left_out():
    case = case_of(convert, switched_off(model("3.0"), "spur", "Equipment.inService"))
    assert case["delivery_points"].ids.tolist() == ["town"]


def test_a_missing_length_is_said():
    case = case_of(convert, edited("<cim:Conductor.length>5</cim:Conductor.length>", ""))
    assert "Lines with no length, taken as 1 km long: 1." in said(case)


@pytest.mark.parametrize(
    ("files", "message"),
    [
        (edited("2013/CIM-schema-cim16", "2009/CIM-schema-cim14"), 'cim14", which is not read.*2.4.15 or 3.0'),
        (edited("<rdf:RDF", '<!DOCTYPE r [<!ENTITY a "b">]><rdf:RDF'), "DOCTYPE"),
        (edited("</rdf:RDF>", ""), "town_EQ.xml: This is not well-formed"),
        (edited("SteadyStateHypothesis", "Dynamics"), "SSH profile, which holds the loads"),
        (edited("Model.profile", "Model.other"), "names no CGMES profile"),
        (model() | {"other.xml": model("3.0")["town_GL.xml"]}, "other.xml: This is CGMES 3.0"),
        (edited('Equipment rdf:resource="#spur"', 'Equipment rdf:resource="#main"'), 'ACLineSegment "main"'),
        (edited("<cim:Switch.open>false</cim:Switch.open>", ""), "no Switch.open"),
        (edited("<cim:EnergyConsumer.p>1</cim:EnergyConsumer.p>", ""), 'EnergyConsumer "town", p_mw: A blank'),
    ],
)
def test_faults_are_named(files, message):
    with pytest.raises(engine.CaseError, match=message):
        case_of(convert, files)


def test_limits_hold():
    with pytest.raises(engine.CaseError, match="the limit is 20"):
        case_of(convert, model(), ReadLimits(rows=20))
