"""Two small cases whose plans are known by hand. Money is not discounted, and the horizon is 10 years."""

from tests.support.builders import alternative, branch, build, change, event, point, switch

_STUDY = {"currency": "EUR", "discount_rate": 0, "horizon_years": 10}


def three_cures(study=None, **tables):
    """Each cure costs 10,000, or 1,000 a year, and ends the 2 h outages of one point, which cost 2,000 each.

    They save 6,000, 4,000 and 500 a year. So P gains 5,000 in each year that it stands, Q 3,000, and R loses 500.
    SAIDI is (6 + 4 + 0.5) / 3 = 3.5 h.
    """
    rates = {"P": 3, "Q": 2, "R": 0.25}
    return build(
        _STUDY | {"name": "Three cures", "study_year": 2030, "budget": 20_000} | (study or {}),
        delivery_points=[point(each, customers=1) for each in rates],
        events=[event(f"E{each}", each, rate) for each, rate in rates.items()],
        alternatives=[alternative(each, 10_000, name=f"Cure {each}") for each in rates],
        changes=[change("set", "events", f"E{each}", "rate_per_year", 0, each) for each in rates],
        **tables,
    )


def two_old_lines(study=None, **tables):
    """Lines of 40 and 10 years. At age a each fails (2a + 1) / 100 times a year, for 4,000 each time.

    A new one for 10,000, kept for T years, costs 10,000 / T + 40 T a year: least at T = 16, with 1,265. The old one
    costs 40 (2a + 1), which is more from a = 16. So they are best replaced in the years 1 and 7.
    """
    law = {"life_law": "weibull", "life_scale_years": 10, "life_shape": 2, "life_basis": "each"}
    return build(
        _STUDY | {"name": "Two old lines", "study_year": 2030} | (study or {}),
        delivery_points=[point(each, node=each, customers=1) for each in "PQ"],
        component_types=[{"id": "line", "rate_per_year": 0.5, "repair_h": 4, "replacement_cost": 10_000} | law],
        branches=[
            branch("Old", "S", "P") | {"installed_year": 1990, "rate_per_year": 0.81},
            branch("Young", "S", "Q") | {"installed_year": 2020, "rate_per_year": 0.21},
        ],
        switches=[switch(each, "S", "breaker") for each in ("Old", "Young")],
        **tables,
    )


NODES = [{"id": "S", "x": 0, "y": 0}, {"id": "P", "x": 1000, "y": 0}, {"id": "Q", "x": 0, "y": 1000}]
FIXED = [{"project": "R", "rule": "fixed", "year": 1}]
HALF = [{"scenario": "Half", "parameter": "cost", "value": 0.5}]
