"""What do we take to the meeting?"""

import streamlit as st

from engine.views.investments.sentences import decision
from engine.views.investments.trust import trust
from pages.common import controls, frame, keeping, session, show
from pages.sections.case import files
from pages.sections.investments import next_step
from pages.sections.report import papers

frame.enter()
study, solver = session.study(), session.solver()
left, right = st.columns([4, 1])
with right:
    controls.method()
with left:
    show.answer("What do we take to the meeting?", decision(solver, study.method), *trust(study, solver))
next_step.draw()
papers.draw()
left, right = st.columns(2)
with left:
    files.download_card()
with right:
    keeping.share_card()
