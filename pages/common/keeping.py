"""Opening the workspace that the address names, and saving it after every change."""

from dataclasses import dataclass
from urllib.parse import urlsplit

import streamlit as st

from engine.case.problems import CaseError
from engine.views.common.formats import counted
from engine.workspace.encoding import Workspace
from engine.workspace.settings import is_loopback
from engine.workspace.store import Store
from engine.workspace.study import Study
from pages.common import session, show

PARAMETER = "w"


@dataclass
class _LastShared:
    study: Study | None = None
    identifier: str = ""


def store() -> Store:
    settings = session.settings()
    return Store(settings.data_folder, settings.hosting)


def is_owner() -> bool:
    """Whether the visitor sits at this computer. Behind a proxy nobody does, even if hosting was left off."""
    headers = st.context.headers
    relayed = any(name in headers for name in ("Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Real-Ip"))
    names = (f"//{headers.get('Host', 'localhost')}", headers.get("Origin", "//localhost"))
    return not (session.settings().hosting or relayed) and all(is_loopback(urlsplit(each).hostname) for each in names)


def period() -> str:
    """How long a hosted server keeps a workspace, or ""."""
    if not (hosting := session.settings().hosting):
        return ""
    days = counted(hosting.keep_days, "day")
    return f"This server deletes work and links {days} after their last use, or sooner if it fills up."


def link(identifier: str) -> str:
    address = urlsplit(st.context.url or "")
    folder = address.path.rpartition("/")[0] if session.state().page != "Overview" else address.path.rstrip("/")
    return address._replace(path=f"{folder}/", query=f"{PARAMETER}={identifier}", fragment="").geturl()


def _workspace() -> Workspace:
    state, samples = session.state(), session.samples()
    changed = {key: each for key, each in state.studies.items() if key not in samples or each != Study(samples[key])}
    return Workspace(changed, state.current)


def load(identifier: str) -> None:
    state = session.state()
    try:
        workspace, receipt = store().load(identifier)
    except CaseError as error:
        state.news = ("The workspace was not opened.", [str(problem) for problem in error.problems])
        return
    studies = {key: session.allowed(each) for key, each in workspace.studies.items()}
    if studies != workspace.studies:
        years = max(each.effort.years or 0 for each in studies.values())
        state.news = ("A simulation was shortened.", [f"This server simulates up to {years:,} years."])
    state.studies, state.current, state.receipt = studies, workspace.current, receipt
    state.undo, state.redo, state.saved = {}, {}, _workspace()
    if receipt.frozen:
        st.toast("This is a shared copy. What you change is yours alone.", duration="long")


def restore() -> None:
    state = session.state()
    if state.saved is None:
        state.saved = _workspace()
        if identifier := st.query_params.get(PARAMETER):
            load(identifier)


def _why_moved(earlier: str) -> tuple[str, list[str]]:
    if not store().holds(earlier):
        return "This workspace had expired.", ["It is saved again under a new address. Bookmark this one."]
    return (
        "This workspace was changed in another tab.",
        [f"So that nothing is overwritten, this tab goes on as a copy. The other is at {link(earlier)}"],
    )


def keep() -> None:
    state = session.state()
    with state.saving:  # a stale run of the page may still be here
        workspace, last = _workspace(), state.receipt
        if workspace != state.saved:
            try:
                state.receipt, state.saved = store().save(workspace, last), workspace
                if last and last.id != state.receipt.id and not last.frozen:
                    state.news = _why_moved(last.id)
            except CaseError as error:
                state.news = ("Your changes are not being saved.", [str(error)])
    if state.receipt and st.query_params.get(PARAMETER) != state.receipt.id:
        st.query_params[PARAMETER] = state.receipt.id


def tell() -> None:
    """Show what has happened to the workspace, until it is dismissed."""
    state = session.state()
    if state.news:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            show.notice(*state.news, mild=True)
            st.button("Dismiss", on_click=setattr, args=(state, "news", None))


def _freeze(study: Study) -> None:
    state = session.state()
    try:
        receipt = store().save(Workspace({state.current: study}, state.current), frozen=True)
        shared = session.kept(_LastShared)
        shared.study, shared.identifier = study, receipt.id
    except CaseError as error:
        state.refused = error


def share_card() -> None:
    study = session.study()
    explanation = "A frozen copy of this case and its sliders. Whoever opens it can change it without touching yours."
    with show.card("Share a link", explanation):
        shared = session.kept(_LastShared)
        if shared.study == study:
            st.code(link(shared.identifier), language=None, wrap_lines=True)
            show.note("The link works for anyone who can reach this server.", period())
        else:
            st.button("Make a link", icon=":material/link:", on_click=_freeze, args=(study,))
