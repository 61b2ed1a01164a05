"""The shortage of points that stay connected, because of ratings, source capacities and units on nodes."""
