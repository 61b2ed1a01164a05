"""The least that Streamlit can do for a slider and four charts: the yardstick of `benchmarks.slider`."""

import gc

import plotly.graph_objects as go
import streamlit as st

st.set_page_config(layout="wide")
value = st.sidebar.slider("Duration", 0, 400, 100, 5)
for place, column in enumerate([*st.columns(2), *st.columns(2)]):
    bars = go.Bar(x=[value + place + row for row in range(6)], orientation="h")
    column.plotly_chart(go.Figure(bars, {"height": 274}), key=f"chart {place}", config={"displayModeBar": False})
gc.freeze()  # as the dashboard does, so that Streamlit's collection after each run flatters neither
