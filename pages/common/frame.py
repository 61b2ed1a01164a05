"""The frame around every page: navigation, the sidebar, and what to show when a change is refused."""

import logging
from pathlib import Path

import streamlit as st

from engine.case.problems import CaseError
from engine.workspace.turns import OutOfTime
from pages.common import keeping, main_sliders, memory, progress, session, show, sidebar

_FOLDER = Path(__file__).parents[1]
PAGES = ("overview", "case", "profiles", "methods", "risk", "investments", "plan", "scenarios", "report")


def navigate() -> None:
    if not session.settings().hosting:
        _draw()
        return
    st.set_option("client.showErrorDetails", "none")  # for faults in callbacks, which run before this script
    try:
        _draw()
    except Exception:
        logging.getLogger(__name__).exception("A page failed")
        show.notice("Something went wrong on the server.", ["Try another page, or undo your last change."])


def _menu() -> st.Page:
    pages = [st.Page(_FOLDER / f"{name}.py", title=name.capitalize(), default=name == PAGES[0]) for name in PAGES]
    pages.append(st.Page(_FOLDER / "present.py", title="Present", visibility="hidden"))
    return st.navigation(pages, position="top")


def _draw() -> None:
    st.set_page_config(page_icon=str(_FOLDER / "common" / "icon.svg"), layout="wide", initial_sidebar_state=280)
    st.logo(str(_FOLDER / "common" / "logo.svg"), icon_image=str(_FOLDER / "common" / "icon.svg"))
    page = _menu()
    st.set_page_config(page_title=f"{page.title} · Gridworth")
    st.html(_FOLDER / "common" / "style.css")
    state = session.state()
    state.page = page.title
    keeping.restore()
    keeping.keep()
    if page.title != "Present":
        with st.sidebar:
            sidebar.draw()
            if period := keeping.period():
                show.note(period)
    with st.container(key="notices"):
        keeping.tell()
        if session.study().drafts and page.title != "Case":
            show.notice(
                "Some edits are unfinished.", ["Results leave them out; see Edit tables on the Case page."], True
            )
        if state.refused:
            show.problems(state.refused, "That change was not made.")
            state.refused = None
        watch = progress.Watch(session.cancel, state.cancelled_on == page.title, session.turn())
    token = session.watch.set(watch)
    try:
        page.run()
        main_sliders.fill_in()
    except CaseError as error:
        show.problems(error, "This cannot be computed.")
    except OutOfTime:
        session.cancel()
        advice = "Simulate fewer years, or run Gridworth on your own computer, where there is no limit."
        show.notice("This calculation takes longer than this server allows, so it was stopped.", [advice])
        st.button("Go on")
    except progress.Cancelled:
        show.text("You cancelled the calculation that this page needs.")
        st.button("Start it again", on_click=session.resume)
    finally:
        session.watch.reset(token)
        watch.close()
    keeping.keep()
    memory.set_libraries_aside()


def enter() -> None:
    """The first call of every page. Until a server has drawn the menu once, it runs a linked page without app.py.

    Such a run starts over, as the next would have to set its widgets again, undoing any move made meanwhile.
    """
    if session.watch.get() is None:
        _menu()
        st.rerun()
