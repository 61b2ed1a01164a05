"""From a case to its outages: what fails, how often, whom it hits, for how long, and what is left."""
