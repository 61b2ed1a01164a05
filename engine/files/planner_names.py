"""What planners call our tables, columns and settings, in English and Norwegian.

A name listed for two columns of a table is asked about, unless its unit fits only one. Word order, plurals and
"fault" against "failure" make no difference to a column's name.
"""


def _names(text: str) -> tuple[str, ...]:
    return tuple(name.strip() for name in text.split(","))


def _qualified(qualifiers: str, names: str) -> str:
    return ", ".join(f"{qualifier} {name}" for qualifier in _names(qualifiers) for name in _names(names))


_RATE = "rate, failure, failure rate, failure frequency, frequency, outage rate, lambda, λ"
_RATE += ", feil, feilrate, feilfrekvens, feilhyppighet, sviktrate, sviktfrekvens, hyppighet, frekvens"
_FAULTS = f"{_RATE}, {_qualified('permanent, sustained, varig, varige', _RATE)}"
_TEMPORARY = _qualified("temporary, transient, momentary, forbigående", _RATE)
_PLANNED = _qualified("planned, planned outage, maintenance, planlagt, planlagte", f"{_RATE}, outage, utkoblinger")
_REPAIR = "repair time, mean repair time, average repair time, repair duration, time to repair, mean time to repair"
_REPAIR += ", mttr, reparasjonstid, midlere reparasjonstid"
_REPAIR += f", {_qualified('failure, permanent failure, varige feil', _REPAIR)}"
_DURATION = "duration, outage duration, outage time, interruption duration, varighet, avbruddsvarighet, utetid"
_LOAD = "load, demand, power, last, effekt, belastning"
_NODE = "bus, busbar, bus id, bus name, node id, node name, knutepunkt, samleskinne"
_POINT = "delivery point, load point, leveringspunkt, lastpunkt"
_BRANCH = "branch, line, branch id, line id, section, gren, linje, ledning, seksjon"
_ID = "name, navn, identifier, betegnelse"
_CAPACITY = "capacity, kapasitet"
_COST = "cost, kostnad"
_UNIT = "generator, unit, aggregat"

# For any table that has the column.
_COLUMNS = {
    "id": _ID,
    "name": "navn",
    "node": _NODE,
    "sector": "customer type, customer group, customer category, customer class, sektor, kundegruppe, kundetype",
    "delivery_point": _POINT,
    "peak_kw": f"{_LOAD}, peak load, peak demand, peak power, max load, maximum load, max demand, maximum demand, "
    "makslast, maks last, maksimallast, topplast, maksimaleffekt, makseffekt, maks effekt, last maks, effekt topp",
    "average_kw": f"{_LOAD}, average load, average demand, average power, mean load, mean demand, avg load, avg, mean, "
    "avg demand, avg power, "
    "middellast, gjennomsnittslast, snittlast, middeleffekt, midlere last, last middel, last snitt, effekt middel",
    "reference_kw": "reference load, referanselast, referanseeffekt",
    "customers": "number of customers, no of customers, customer count, consumers, kunder, antall kunder, sluttbrukere",
    "local_generation_kw": "lokal produksjon",
    "standby_kw": "standby power, backup power, reservekraft, nødstrøm",
    "load_kw": _LOAD,
    "rate_per_year": _FAULTS,
    "rate_per_km_year": _FAULTS,
    "temporary_per_year": _TEMPORARY,
    "temporary_per_km_year": _TEMPORARY,
    "planned_per_year": _PLANNED,
    "planned_per_km_year": _PLANNED,
    "planned_h": f"{_qualified('planned, planned outage, maintenance, planlagt', f'{_DURATION}, time')}, duration",
    "planned": "planlagt",
    "repair_h": f"{_REPAIR}, {_DURATION}",
    "duration_h": f"{_DURATION}, mean duration, average duration, restoration time, avbruddstid",
    "repair_cost": "reparasjonskostnad",
    "from_node": "from, from bus, start node, sending end, fra, fra node, fra knutepunkt",
    "to_node": "to, to bus, end node, receiving end, til, til node, til knutepunkt",
    "type": "component type, line type, equipment type, komponenttype, linjetype",
    "length_km": "line length, section length, lengde, linjelengde",
    "rating_kw": f"{_CAPACITY}, thermal rating, thermal limit, overføringsevne",
    "reactance": "reaktans",
    "branch": _BRANCH,
    "switching_h": "switching time, sectioning time, koblingstid, koplingstid, seksjoneringstid",
    "remote_h": "remote switching time, remote time, fjernstyringstid",
    "reclosing_h": "reclosing time, reclose time, gjeninnkoblingstid",
    "open": "normally open, åpen, normalt åpen",
    "clearing_failure": "clearing failure probability, stuck breaker probability, stuck probability",
    "transfer_failure": "transfer failure probability",
    "remote_failure": "remote failure probability",
    "wind_share": "vindandel",
    "lightning_share": "lynandel",
    "capacity_kw": _CAPACITY,
    "unavailability": "forced outage rate, for, efor, utilgjengelighet",
    "count": "number of units, quantity, antall",
    "cost_per_kw": "interruption cost, specific cost, kostnad, avbruddskostnad, spesifikk kostnad",
    "cost_per_kwh": "interruption cost, specific cost, kostnad, avbruddskostnad, spesifikk kostnad",
    "investment": f"{_COST}, investment cost, capital cost, capex, investering, investeringskostnad",
    "investment_per_km": f"{_COST}, investment cost, capital cost, capex, investering, investeringskostnad",
    "annual_cost": f"{_COST}, operating cost, running cost, opex, driftskostnad, årlig kostnad",
    "lifetime_years": "life, economic life, service life, levetid, økonomisk levetid",
    "value": "verdi",
    "key": "setting, parameter, nøkkel, innstilling",
    "currency": "valuta",
    "price_year": "prisår",
    "alternative": "alternativ",
    "description": "beskrivelse",
    "discount_rate": "real discount rate, kalkulasjonsrente, diskonteringsrente",
    "horizon_years": "analysis period, study period, planning horizon, analyseperiode",
    "load_growth": "demand growth, lastvekst",
}
_IN_ONE_TABLE = {
    ("delivery_points", "id"): f"{_POINT}, load point id, delivery point id",
    ("events", "id"): "event, event id, hendelse",
    ("events", "duration_h"): _REPAIR,
    ("component_types", "id"): "type, component, component type, komponent, komponenttype",
    ("branches", "id"): _BRANCH,
    ("switches", "id"): "switch, switch id, bryter",
    ("switches", "kind"): "type, switch type, device type, brytertype",
    ("nodes", "id"): f"node, {_NODE}",
    ("nodes", "longitude"): "lon, lng, long, lengdegrad",
    ("nodes", "latitude"): "lat, breddegrad",
    ("nodes", "x"): "easting, east, x coordinate, x coord, øst",
    ("nodes", "y"): "northing, north, y coordinate, y coord, nord",
    ("sources", "node"): "source, kilde",
    ("units", "id"): _UNIT,
    ("units", "capacity_kw"): "rating, size, installed capacity, rated power, installert effekt, ytelse",
    ("sectors", "id"): "sector, sektor, kundegruppe",
    ("alternatives", "id"): "alternative, alternativ",
}
_TABLES = {
    "study": "settings, study settings, parameters, studie, innstillinger, forutsetninger",
    "delivery_points": "loads, load points, load data, customers, leveringspunkter, lastpunkter, laster, kunder",
    "sectors": "customer groups, customer types, sektorer, kundegrupper",
    "damage_functions": "customer damage functions, cdf, interruption costs, kostnadsfunksjoner, avbruddskostnader",
    "profiles": "profiler",
    "events": "outage events, contingencies, hendelser, feilhendelser",
    "component_types": "types, line types, component data, failure data, reliability data, failure rates, "
    "komponenttyper, komponentdata, feildata, pålitelighetsdata",
    "branches": "lines, line data, sections, cables, transformers, grener, linjer, ledninger, kabler, transformatorer",
    "switches": "switchgear, breakers, fuses, disconnectors, brytere, effektbrytere, skillebrytere, sikringer",
    "busbars": "samleskinner",
    "nodes": "coordinates, node coordinates, bus coordinates, koordinater",
    "sources": "supply points, infeeds, kilder, innmatinger, innmatingspunkter",
    "units": "generators, generating units, generatorer, aggregater",
    "alternatives": "alternativer",
    "changes": "endringer",
    "measures": "tiltak",
    "scenarios": "scenarier, scenarioer",
    "uncertainty": "usikkerhet",
}
TABLE_NAMES = {table: _names(names) for table, names in _TABLES.items()}
UNIT_HEADERS = _names("unit, units, enhet, benevning")  # of a column that gives the unit of each row's value


def column_names(table: str, column: str) -> tuple[str, ...]:
    """The other names of a table's column, or of a setting."""
    return tuple(
        name for names in (_COLUMNS.get(column), _IN_ONE_TABLE.get((table, column))) if names for name in _names(names)
    )
