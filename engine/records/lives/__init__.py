"""Life laws from an asset register: `register` reads it into `Lives`, and `fit` fits the laws to those."""
