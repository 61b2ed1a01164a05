"""Capacity shortage: generating units on one bus against the load of all delivery points (EPRI EL-1773, 1981)."""
