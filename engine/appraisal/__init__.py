"""Which investment pays: cost-benefit, its sensitivity and robustness, regulation, and the search for measures."""
