"""The Gridworth dashboard: `streamlit run app.py`, or `gridworth`."""

from pages.common.frame import navigate

navigate()
