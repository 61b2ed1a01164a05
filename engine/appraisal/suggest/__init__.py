"""Suggesting the set of measures with the greatest net benefit.

An *option* is an item of the price list at one place, and a *choice* a set of options. `search` leads: `options` lists
them, `screen` tries many choices with the plain model of `trials`, and `refine` values the best with the whole model.
"""
