from engine.outages.radial import radial_outages, trace


def interruption_key(case, scenario):
    return "network", case.digest


def network_outages(case, cache, scenario, existing=None):
    return radial_outages(case, trace(case, cache))
