"""What the engine's findings look like, in a folder for each subject. Pages, reports and the terminal share them.

A subject keeps its plain text in `sentences.py`, its frames in `tables.py`, its Plotly figures in `charts.py` and its
layout for the command line in `terminal.py`. Only charts and report sections import Plotly, which loads slowly.
"""
