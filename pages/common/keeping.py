"""Opening the workspace that the address names, and saving it after every change."""

from contextvars import ContextVar
from dataclasses import dataclass
from urllib.parse import urlsplit

import streamlit as st

from engine.case.problems import CaseError
from engine.views.common.formats import counted
from engine.workspace.encoding import Workspace
from engine.workspace.settings import is_loopback
from engine.workspace.store import Store, StoreUnavailableError
from engine.workspace.study import Study
from pages.common import session, show

PARAMETER = "w"
_RETRY_S = 10
_is_page_run = ContextVar("is_page_run", default=False)  # and not a run of the notice alone


@dataclass
class _Trouble:
    """What stands between this tab and the store. Every run tries again."""

    unsaved: CaseError | None = None  # why nothing can be saved
    unopened: str = ""  # the workspace that the address names, while the store cannot be read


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


def _obstacle(identifier: str) -> CaseError | None:
    try:
        store().touch(identifier)
    except CaseError as error:
        return error
    return None


def load(identifier: str) -> None:
    state, trouble = session.state(), session.kept(_Trouble)
    trouble.unopened = ""
    try:
        workspace, receipt = store().load(identifier)
    except CaseError as error:
        if isinstance(error, StoreUnavailableError) and not state.receipt:
            trouble.unsaved, trouble.unopened = error, identifier
        else:
            state.news = ("The workspace was not opened.", [str(problem) for problem in error.problems])
        return
    trouble.unsaved = _obstacle(identifier)
    studies = {key: session.allowed(each) for key, each in workspace.studies.items()}
    if studies != workspace.studies:
        years = max(each.effort.years or 0 for each in studies.values())
        state.news = ("A simulation was shortened.", [f"This server simulates up to {years:,} years."])
    state.studies, state.current, state.receipt = studies, workspace.current, receipt
    state.undo, state.redo, state.saved = {}, {}, _workspace()
    if receipt.frozen:
        st.toast("This is a shared copy. What you change is yours alone.", duration="long")


def restore() -> None:
    state, trouble = session.state(), session.kept(_Trouble)
    if state.saved is None:
        state.saved = _workspace()
        if identifier := st.query_params.get(PARAMETER):
            load(identifier)
    elif trouble.unopened and _workspace() == state.saved:  # never over what has been done here meanwhile
        load(trouble.unopened)


def _why_moved(earlier: str) -> tuple[str, list[str]]:
    if not store().holds(earlier):
        return "This workspace had expired.", ["It is saved again under a new address. Bookmark this one."]
    return (
        "This workspace was changed in another tab.",
        [f"So that nothing is overwritten, this tab goes on as a copy. The other is at {link(earlier)}"],
    )


def _save(workspace: Workspace, trouble: _Trouble) -> None:
    state = session.state()
    last = state.receipt
    try:
        state.receipt, state.saved, trouble.unsaved = store().save(workspace, last), workspace, None
        if last and last.id != state.receipt.id and not last.frozen:
            state.news = _why_moved(last.id)
    except CaseError as error:
        trouble.unsaved = error
        return
    if trouble.unopened:
        earlier = f"The one that could not be opened is at {link(trouble.unopened)}"
        state.news, trouble.unopened = ("Your changes are saved as a new workspace.", [earlier]), ""


def keep() -> None:
    state, trouble = session.state(), session.kept(_Trouble)
    with state.saving:  # a stale run of the page may still be here
        if (workspace := _workspace()) != state.saved:
            _save(workspace, trouble)
        elif trouble.unsaved and not trouble.unopened:
            trouble.unsaved = _obstacle(state.receipt.id if state.receipt else "")
    identifier = state.receipt.id if state.receipt else trouble.unopened
    if identifier and st.query_params.get(PARAMETER) != identifier:
        st.query_params[PARAMETER] = identifier


@st.fragment(run_every=_RETRY_S)
def _tell_until_mended() -> None:
    """Run by itself, it tries the store again, so that saving resumes in a tab that is left alone."""
    trouble = session.kept(_Trouble)
    if not _is_page_run.get():
        restore()
        keep()
    if not isinstance(trouble.unsaved, StoreUnavailableError):
        st.rerun()
    title = "The workspace was not opened." if trouble.unopened else "Your changes are not being saved."
    cause = f"The store of workspaces cannot be used: {trouble.unsaved.reason}. Its disk may be full or read-only."
    advice = "Keep this tab open: it tries again by itself. To be safe, download your case on the Case page."
    show.notice(title, [cause, advice], mild=True)


def tell() -> None:
    """Show why nothing is saved, for as long as that lasts, and any other news until it is dismissed."""
    state, unsaved = session.state(), session.kept(_Trouble).unsaved
    if isinstance(unsaved, StoreUnavailableError):
        token = _is_page_run.set(True)
        try:
            _tell_until_mended()
        finally:
            _is_page_run.reset(token)
    elif unsaved:
        show.notice("Your changes are not being saved.", [str(unsaved)], mild=True)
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
