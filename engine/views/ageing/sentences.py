"""Ageing in words."""

from engine.views.ageing.register import Register
from engine.views.common.formats import counted, money, spoken

NO_AGES = "No asset of this case ages, so its failure rates are the same in every year."
HOW_TO_ADD_AGES = (
    "Give branches an “Installed year”, and their component types a “Life law” and a “Replacement cost”. "
    "The laws can be fitted to an asset register."
)
BASIS = (
    "Each asset is taken by itself, with no budget and no other project. Its economic year is the one in which "
    "replacing it has the highest net present value. The cost of a failure holds the interruption, the repair, any "
    "harm, and a new asset where the failure ends its life. The economic life is that of a new one in the same place, "
    "and is blank where that is best run until it fails, or has no price."
)


def due(register: Register) -> str:
    assets, horizon = register.assets, counted(len(register.failures), "year")
    year, among = assets["replacement_year"], f"Of {counted(len(assets), 'asset that ages', 'assets that age')}"
    if assets["price"].isna().all():
        return f"{among}, none has a price of replacement, so none has an economic year."
    if year.isna().all():
        return f"{among}, none is worth replacing before it fails within {horizon}."
    now, later = int((year == 1).sum()), int((year > 1).sum())
    if not now:
        first = register.year_name(int(year.min()))
        return f"{among}, {counted(later, 'is', 'are')} best replaced within {horizon}, starting in {first}."
    price = money(assets["price"][year == 1].sum(), register.currency)
    more = f", and {later:,} more within {horizon}" if later else ""
    return f"{among}, {counted(now, 'is', 'are')} best replaced now, for {price}{more}."


def failures_rise(register: Register) -> str:
    failures = register.failures
    return (
        f"If nothing is replaced before it fails, failures from age go from {spoken(failures[0])} in "
        f"{register.year_name(1)} to {spoken(failures[-1])} in {register.year_name(len(failures))}."
    )
