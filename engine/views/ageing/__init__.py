"""The assets as they age, and when each is best replaced."""
