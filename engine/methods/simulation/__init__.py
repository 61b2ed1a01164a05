"""The methods that simulate years, and what can be said of their spread."""
