"""Ways to price interruptions. They take outages and know nothing of networks."""
