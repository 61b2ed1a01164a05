"""Published values, each with the call that reproduces it. `VALUES` is the validation table.

"Thesis" is G. H. Kjølle, Power supply interruption costs, NTNU 1996:101. It prints its profiles to two
decimals, so its results reproduce to about 2 %. `recomputed` is an independent calculation from the sample
files, to be matched to 0.01 %. The four-load feeder is Billinton and Allan's, as given in Levi's lecture notes.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial

from engine import Scenario, compare, run
from engine.case.demand.profiles import read_profiles
from engine.case.schema import AXES, CORNERS
from engine.methods.expectation.diagnostics import correction_factors, correlations, profile_pairs
from engine.methods.simulation.run import Effort
from engine.methods.simulation.statistics import percentiles
from engine.methods.solver import Solver
from engine.methods.tally import COST, ENERGY, HOURS
from tests.outages.adequacy.systems import B_LOAD, B_UNITS, system
from tests.support.builders import sample

RECOMPUTED_TOLERANCE = 1e-4


@dataclass(frozen=True)
class Value:
    """One figure. Numbers are text, so that they keep their printed digits; "" is none."""

    case: str
    method: str
    quantity: str
    source: str
    published: str
    recomputed: str
    compute: Callable[[], float]
    tolerance: float = 0.02  # relative to the published value
    or_printed_digit: bool = False  # whether rounding to the published value is also enough
    known_gap: str = ""  # how far off it is, where the independent calculation misses the tolerance too


def _system(case, method, index, scale=1, **how):
    return run(sample(case), method, **how).system[index] / scale


_FACTORS, _TIME, _PLAIN, _REFERENCE = "correction-factors", "time-correlated", "traditional", "traditional-reference"
_STAVANGER_PROFILES = (
    Scenario()
    .set("profile_swap", "failures_stavanger", "failures_300kv")
    .set("profile_swap", "repair_stavanger", "repair_300kv")
)
_VARIANTS = {
    "": {},
    "local profiles": {"scenario": _STAVANGER_PROFILES},
    "breaker": {"alternative": "breaker"},
    "new cable": {"alternative": "new_cable"},
}

# case, variant, method, source, scale, then EPNS kW / EENS kWh / EIC as published and as recomputed
_INDICES = [
    ("industrial_customer", "", _FACTORS, "Table 7.5", 1, "47/112/5889", "46.930/111.714/5837.31"),
    ("industrial_customer", "", _TIME, "", 1, "//", "46.930/111.714/5910.23"),
    ("industrial_customer", "", _PLAIN, "section 7.2.3", 1, "43/112/6171", "42.728/111.092/6127.45"),
    ("industrial_customer", "", _REFERENCE, "section 7.2.4", 1, "//5143", "//5086.01"),
    ("commercial_customer", "", _FACTORS, "Table 7.7", 1, "48/126/6918", "47.785/124.659/6872.32"),
    ("commercial_customer", "", _PLAIN, "Table 7.7", 1, "43/112/6941", "43.610/113.385/7080.82"),
    ("line_and_cable", "", _FACTORS, "Table 7.26", 1, "70/227/11515", "69.873/226.987/11443.6"),
    ("line_and_cable", "", _PLAIN, "Table 7.26", 1, "65/228/12167", "64.091/226.456/12061.9"),
    ("parallel_lines", "", _TIME, "Table 7.30", 1000, "3264/5385/265817", "3283.79/5413.01/267790"),
    ("stavanger", "", _TIME, "Table 8.7", 1000, "155/29/1296", "155.805/29.4243/1314.46"),
    ("stavanger", "local profiles", _TIME, "Tables 8.3, 8.4", 1000, "124/20/1049", "126.046/20.6031/1066.84"),
    ("trondheim", "", _FACTORS, "Table 8.14", 1, "5252/3513/87992", "5213.72/3482.15/87217.1"),
    ("trondheim", "breaker", _FACTORS, "Table 8.15", 1, "1607/1593/25668", "1607.08/1588.87/26125.5"),
    ("trondheim", "new cable", _FACTORS, "Table 8.16", 1, "1477/1524/25530", "1476.23/1515.75/25970.7"),
    ("trondheim", "", _PLAIN, "section 8.4.2", 1, "4242/2660/86970", "4230.59/2636.43/88687.8"),
    ("trondheim", "", _REFERENCE, "section 8.4.2", 1, "//62234", "//62690.7"),
    ("trondheim", "", _TIME, "", 1, "//", "4501.21/2796.47/89129.2"),
]


_KNOWN_GAPS = {("Table 7.7", "6941"): "+2.01%", ("Tables 8.3, 8.4", "20"): "+3.02%"}


def _index_values():
    for case, variant, method, source, scale, published, recomputed in _INDICES:
        for index, *pair in zip(
            ("epns_kw", "eens_kwh", "eic"), published.split("/"), recomputed.split("/"), strict=True
        ):
            if any(pair):
                quantity = ", ".join(filter(None, (index, "thousands" * (scale > 1), variant)))
                compute = partial(_system, case, method, index, scale, **_VARIANTS[variant])
                gap = _KNOWN_GAPS.get((source, pair[0]), "")
                yield Value(case, method, quantity, source and f"Thesis, {source}", *pair, compute, known_gap=gap)


@cache
def _model(case):
    return Solver(sample(case)).model()


def _factor(case, failures, name):
    table = correction_factors(_model(case))
    return table[name][table["profiles"].str.startswith(f"failures_{failures}")].item()


def _mean_cost_factor(sector):
    return read_profiles(sample(f"{sector}_customer")["profiles"])[f"cost_{sector}"].slots().mean()


def _correlation(axis):
    ((q, k_r),) = profile_pairs(_model("industrial_customer")).values()
    return correlations({"failures": q, "duration": k_r})[axis].item()


def _factor_values():
    for case, failures, published in [
        ("industrial_customer", "all", "0.976/0.468/0.432/0.493"),
        ("commercial_customer", "all", "/0.480/0.485/0.668"),
        ("line_and_cable", "overhead", "0.943/0.463/0.434/0.491"),
        ("line_and_cable", "cable", "1.011/0.472/0.421/0.484"),
    ]:
        for name, value in zip(("k_duration", "k_power", "k_energy", "k_cost"), published.split("/"), strict=True):
            if value:
                compute = partial(_factor, case, failures, name)
                yield Value(case, _FACTORS, f"{name}, {failures} failures", "Thesis", value, "", compute)
    for sector, value in (("industrial", "1.20"), ("commercial", "1.56")):
        yield Value(f"{sector}_customer", _PLAIN, "mean k_c", "Thesis", value, "", partial(_mean_cost_factor, sector))


def _fuzzy_corner(crisp, index, place):
    scenario = Scenario()
    for variable in crisp:
        for corner in CORNERS:
            scenario = scenario.set(corner, 1, variable)
    return run(sample("industrial_customer"), "fuzzy", scenario=scenario).details["corners"][index][place]


def _fuzzy_values():
    for index, crisp, published in [
        ("saidi_h", ("failure_rate",), "1.0/2.0/3.0/4.1"),
        ("epns_kw", ("failure_rate",), "42/45/49/52"),
        ("eens_kwh", ("failure_rate",), "41/85/142/198"),
        ("eens_kwh", (), "20/68/170/297"),
        ("eic", ("failure_rate", "duration"), "1325/2798/9276/11337"),
        ("eic", ("duration",), "663/2238/11131/17006"),
    ]:
        for place, value in enumerate(published.split("/")):
            quantity = ", ".join([f"{index} {CORNERS[place]}", *(f"crisp {name}" for name in crisp)])
            compute = partial(_fuzzy_corner, crisp, index, place)
            yield Value("industrial_customer", "fuzzy", quantity, "Thesis, Table 7.14", value, "", compute, 0.02, True)


@cache
def _interruptions():
    return Solver(sample("industrial_customer"), effort=Effort(50_000)).history("monte-carlo").each


def _percentile(quantity, share):
    return percentiles(_interruptions()[quantity], [share])[0]


def _simulated_values():
    """The thesis drew only 1000 interruptions, hence 10 %."""
    for name, quantity, published in (("h", HOURS, "1.5/5.6"), ("kWh", ENERGY, "69/244"), ("cost", COST, "3757/12745")):
        for share, value in zip((0.5, 0.9), published.split("/"), strict=True):
            label, compute = f"{name} per interruption, P{share * 100:.0f}", partial(_percentile, quantity, share)
            yield Value("industrial_customer", "monte-carlo", label, "Thesis, Table 7.11", value, "", compute, 0.1)


def _appraised(alternative, name):
    return getattr(compare(sample("trondheim"), _FACTORS)[alternative], name)


def _appraisal_values():
    for alternative, published in (("breaker", "18810/43514/9.8"), ("new_cable", "34050/28413/17.1")):
        for name, value in zip(("annuity", "net_benefit", "break_even_iear"), published.split("/"), strict=True):
            compute = partial(_appraised, alternative, name)
            yield Value("trondheim", _FACTORS, f"{name}, {alternative}", "Thesis, Table 8.18", value, "", compute, 0.05)


def _feeder_values():
    """Case 4's system indices are derived from the published load-point values."""
    for number, alternative, published, recomputed in [
        (1, "existing", "2.2/6.0/84.0", "//"),
        (2, "fuses", "1.15/3.91/54.8", "//"),
        (3, "disconnectors", "1.15/2.58/35.2", "//"),
        (4, "reserve", "//", "1.153/1.795/25.05"),
    ]:
        indices = (("saifi", 1), ("saidi_h", 1), ("eens_kwh", 1000))
        for (index, scale), *pair in zip(indices, published.split("/"), recomputed.split("/"), strict=True):
            quantity = f"{index}{', thousands' * (scale > 1)}, case {number}"
            compute = partial(_system, "four_load_feeder", _TIME, index, scale, alternative=alternative)
            yield Value("four_load_feeder", _TIME, quantity, "Levi" if pair[0] else "", *pair, compute, 0, True)


def _week_of_three_units(index, scale):
    return run(system(B_UNITS, B_LOAD)).details["adequacy"][index] / scale


def _hours_of_curtailment():
    case = sample("composite_system").with_setting("outage_order", 2)
    return run(case).details["bulk"]["annualised"]["edlc_h"]


def _supply_values():
    for index, published in (("saifi", "0.02"), ("saidi_h", "0.10"), ("eens_kwh", "2250")):
        yield Value("ring", _TIME, index, "Levi", published, "", partial(_system, "ring", _TIME, index), 0.003)
    yield Value(
        "composite_system", _TIME, "edlc_h, at peak", "Levi, Example 27", "919.432", "", _hours_of_curtailment, 1e-5
    )
    for index, scale, published in (
        ("lole_days", 1, "0.248788"),
        ("lole_h", 1, "3.803962"),
        ("eens_kwh", 1000, "228.4124"),
    ):
        quantity, compute = index + ", thousands" * (scale > 1), partial(_week_of_three_units, index, scale)
        yield Value("three units for a week", _TIME, quantity, "EPRI, Appendix B", published, "", compute, 0, True)


# Rounded profiles move a correlation too far for a relative tolerance, so only the sign of the published one is held.
CORRELATIONS = [
    Value(
        "industrial_customer",
        _TIME,
        f"failures with duration, by {axis}",
        "Thesis, Table 7.6",
        *pair,
        partial(_correlation, axis),
    )
    for axis, *pair in zip(AXES, ("0.29", "-0.55", "-0.74"), ("0.26", "-0.43", "-0.75"), strict=True)
]

VALUES = [
    *_index_values(),
    *_factor_values(),
    *_fuzzy_values(),
    *_simulated_values(),
    *_appraisal_values(),
    *_feeder_values(),
    *_supply_values(),
]
