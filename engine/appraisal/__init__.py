"""Which investment pays: cost-benefit, and its robustness across scenarios."""
