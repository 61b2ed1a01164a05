"""The study's settings for the chronological method. Alvehag 2011 gives the models; these defaults are illustrative."""

from engine.case.schema.columns import Column, amount


def _illustrative(name: str, description: str, unit: str, default: float, most: float, least: float = 0.0) -> Column:
    return amount(name, f"{description} (illustrative default)", unit, default=default, minimum=least, maximum=most)


CLIMATE_KEYS = (
    amount("storm_frequency", "Multiplies the number of wind and lightning periods", default=1.0, maximum=10),
    amount("storm_strength", "Multiplies the wind above its threshold, and the flash density", default=1.0, maximum=5),
)

WEATHER_KEYS = (
    _illustrative("wind_periods", "High-wind periods", "per year", 58, 500, 0.01),
    _illustrative("wind_period_h", "Their mean length", "h", 9.4, 500, 0.01),
    _illustrative("wind_period_spread", "Its standard deviation over mean; Weibull", "", 0.86, 5),
    _illustrative("wind_excess", "Their mean wind above the threshold of 8 m/s", "m/s", 1.2, 30, 0.01),
    _illustrative("wind_excess_spread", "Its standard deviation over mean; Weibull", "", 0.95, 5),
    _illustrative("wind_excess_cap", "The most that the wind passes the threshold by", "m/s", 12, 40, 0.01),
    _illustrative("wind_growth", "γ: wind faults grow as exp(γ × excess) − 1", "s/m", 0.49, 2, 0.001),
    _illustrative("wind_slowdown", "What each m/s of excess adds to a repair's length", "", 0.3, 5),
    _illustrative("lightning_periods", "Lightning periods", "per year", 50, 500, 0.01),
    _illustrative("lightning_period_h", "Their mean length", "h", 1.0, 100, 0.01),
    _illustrative("lightning_period_spread", "Its standard deviation over mean; Weibull", "", 1.2, 5),
    _illustrative(
        "flash_density_spread", "Standard deviation over mean of their flash density; lognormal", "", 1.5, 10
    ),
    amount(
        "crew_night", "A repair begun from 22:00 to 06:00, against one by day", default=1.0, minimum=0.1, maximum=10
    ),
    amount("crew_weekend", "A repair begun at the weekend, against a weekday's", default=1.0, minimum=0.1, maximum=10),
    amount("load_per_degree", "Load added by each degree of unusual cold", "share", default=0.0, maximum=0.1),
    _illustrative("temperature_mean", "Mean outdoor temperature of the year", "°C", 6, 40, -30),
    _illustrative("temperature_swing", "How far January lies below that, and July above", "°C", 10, 40, -40),
    _illustrative("temperature_spread", "Standard deviation of a day about its month's mean", "°C", 4, 20),
    _illustrative("heating_below", "The temperature below which load follows it", "°C", 15, 40, -30),
)

SHARE_COLUMNS = (
    amount("wind_share", "Share of its faults that high wind causes", "share", default=0.0, maximum=1),
    amount("lightning_share", "Share of its faults that lightning causes", "share", default=0.0, maximum=1),
)
