"""Plotly figures of results. Each is a function of what the engine has computed."""
