"""Fault logs, meter readings and asset registers, and what is fitted to them."""
