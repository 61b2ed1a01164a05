"""The study's settings for quality regulation. The defaults are the Swedish-style preset of 2012."""

from engine.case.schema.columns import Column, amount, choice

APPROACHES = ("a1", "a2", "a3", "a4", "a5")

# These have no default, so that a scenario can overrule the study with any of their values. Blank is the first.
REGULATION_CHOICES = (
    choice("regulator_approach", "How the regulator prices interruptions; blank is a1", APPROACHES),
    choice(
        "scheme_shape", "The reward and penalty scheme; blank is capped", ("capped", "continuous", "minimum", "none")
    ),
    choice("compensation_rule", "The guaranteed standard; blank is swedish", ("swedish", "norwegian", "none")),
)


def _share(name: str, description: str, default: float, most: float = 1) -> Column:
    return amount(name, description, "share", default=default, maximum=most)


def _hours(name: str, description: str, default: float, least: float = 0) -> Column:
    return amount(name, description, "h", default=default, minimum=least, maximum=8760)


SCHEME_KEYS = (
    _share("company_share", "The company's part of the cost above or below the standard", 0.5),
    _share("quality_standard", "The standard, against the existing system's mean (illustrative default)", 1.0, 10),
    _share("dead_band", "Half-width of the band that earns nothing, as a share of the standard", 0.0, 10),
    _share("reward_cap", "The most reward in a year, as a share of revenue (illustrative default)", 0.03, 10),
    _share("penalty_cap", "The most penalty in a year, as a share of revenue (illustrative default)", 0.03, 10),
    _share("fixed_penalty", "For missing a minimum standard, as a share of revenue (illustrative default)", 0.03, 10),
    _hours("shortest_counted", "The scheme counts outages from this length", 0.05),
    _hours("longest_counted", "The scheme counts outages below this length; 0 is no limit", 12.0),
    _share("tariff_recovery", "The part of all payments that later tariffs return", 0.0),
    amount("recovery_delay", "How much later they return it", "years", default=2.0, maximum=50),
    amount("network_charge", "A customer's yearly charge (illustrative default)", "money", default=5000.0),
    amount("company_discount_rate", "The company's real discount rate; blank is the study's", "share", maximum=1),
)

INCENTIVE_KEYS = (
    amount("rate_per_interruption", "Index incentive on SAIFI: for each customer interrupted", "money", default=0.0),
    amount("rate_per_hour", "Index incentive on SAIDI: for each hour that a customer is off", "money", default=0.0),
    amount("incentive_saifi", "The SAIFI that earns nothing; blank follows the quality standard", "per year"),
    amount("incentive_saidi", "The SAIDI that earns nothing; blank follows the quality standard", "h/year"),
)

# Of `delivery_points`.
CONTRACT_COLUMNS = (
    amount(
        "premium_payment", "Premium contract: paid to the point for each interruption beyond premium_after", "money"
    ),
    Column("premium_after", "integer", "Premium contract: the interruptions in a year that earn nothing; blank is 0"),
    amount("premium_fee", "Premium contract: what the point pays the company for it; blank is 0", "money/year"),
)

_COMPENSATION_KEYS = (
    _hours("compensation_after", "The outage length at which compensation begins", 12.0),
    _hours("compensation_period", "Compensation rises each time that an outage passes a multiple of this", 24.0, 0.1),
    _hours("compensation_gap", "Outages less than this apart are compensated as one", 2.0),
)

SWEDISH_KEYS = (
    *_COMPENSATION_KEYS,
    amount("least_payment", "Swedish rule: the least of each step; SEK 900 in 2012", "money", default=900.0),
    _share("first_step", "Swedish rule: the first payment, as a share of the network charge", 0.125, 10),
    _share("further_step", "Swedish rule: each further payment, as a share of the network charge", 0.25, 10),
    _share("most_compensation", "Swedish rule: the most for one outage, as a share of the network charge", 3.0, 100),
)

NORWEGIAN_KEYS = (
    *_COMPENSATION_KEYS,
    amount("first_period_payment", "Norwegian rule: up to one period; NOK 600 in 2009", "money", default=600.0),
    amount("second_period_payment", "Norwegian rule: in all, up to two periods; NOK 1400", "money", default=1400.0),
    amount(
        "further_period_payment", "Norwegian rule: for each further period begun; NOK 1300", "money", default=1300.0
    ),
)

REGULATION_KEYS = tuple(
    dict.fromkeys((*REGULATION_CHOICES, *SCHEME_KEYS, *INCENTIVE_KEYS, *SWEDISH_KEYS, *NORWEGIAN_KEYS))
)
