"""One visitor's state. Widgets die with their page, so everything that must last lives here."""

import functools
import secrets
import threading
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from typing import Any, Generic, TypeVar, cast

import streamlit as st

from engine.cache import Cache
from engine.case.case import Case
from engine.case.problems import CaseError, refusal
from engine.files.read import load_sample, sample_names
from engine.methods.simulation.run import Effort, Progress, unwatched
from engine.methods.solver import Solver
from engine.views.change.charts import Ranges
from engine.views.common.formats import counted
from engine.workspace.encoding import Workspace
from engine.workspace.settings import Settings
from engine.workspace.store import Receipt
from engine.workspace.study import Study
from engine.workspace.turns import Queue, Turn

T = TypeVar("T")

_UNDO_STEPS = 30

# Set while a page runs inside its frame. A stale run may still be ending on another thread, so it is not session state.
watch: ContextVar[Progress | None] = ContextVar("watch", default=None)


def settings() -> Settings:
    return Settings.from_environment(st.get_option("server.address"))


@st.cache_resource(show_spinner=False)
def cache() -> Cache:
    """The engine's cache, which all visitors share."""
    return Cache(settings().cache_mb)


@functools.cache  # a visitor's browser can ask Streamlit to clear its own caches
def queue(places: int) -> Queue:
    """The line for long work, which all visitors share."""
    return Queue(places)


def turn() -> Turn | None:
    hosting, workers = settings().hosting, settings().workers
    with_workers = workers.count != 1 or bool(workers.scheduler)
    return Turn(queue(hosting.heavy_jobs), hosting.job_seconds, with_workers) if hosting else None


def allowed(wanted: Study) -> Study:
    """The study, with no longer a simulation than this server runs."""
    hosting = settings().hosting
    return replace(wanted, effort=hosting.allowed(wanted.effort)) if hosting else wanted


@st.cache_resource(show_spinner=False)
def samples() -> dict[str, Case]:
    first = settings().sample
    return {name: load_sample(name) for name in sorted(sample_names(), key=lambda name: name != first)}


@dataclass
class Session:
    studies: dict[str, Study] = field(default_factory=dict)  # by a sample's name, or a key of their own
    current: str = field(default_factory=lambda: settings().sample)
    choices: dict[str, object] = field(default_factory=dict)  # see `Choice`
    sections: dict[tuple[type, str], object] = field(default_factory=dict)  # see `kept`
    axes: dict[str, tuple[str, Ranges]] = field(default_factory=dict)  # by chart: its saved self, and how far they grew
    page: str = ""  # the title of the page shown
    drawn_on: dict[str, str] = field(default_factory=dict)  # by widget
    cancelled_on: str = ""  # the page whose long work was cancelled
    undo: dict[str, list[Study]] = field(default_factory=dict)  # by study
    redo: dict[str, list[Study]] = field(default_factory=dict)
    receipt: Receipt | None = None
    saved: Workspace | None = None  # None until the address has been read
    saving: threading.Lock = field(default_factory=threading.Lock)
    news: tuple[str, list[str]] | None = None  # about the workspace: a title and some lines
    refused: CaseError | None = None  # why the last change was not made


def state() -> Session:
    return st.session_state.setdefault("session", Session())


@dataclass(frozen=True)
class Choice(Generic[T]):
    """What the visitor chose to see, such as the open tab, by the key of its widget."""

    key: str
    default: T

    def get(self) -> T:
        return cast(T, state().choices.get(self.key, self.default))

    def set(self, value: T) -> None:
        state().choices[self.key] = value

    def forget(self) -> None:
        state().choices.pop(self.key, None)


CASE_TAB = Choice("case tab", "Diagram")
INVESTMENTS_TAB = Choice("investments tab", "Compare")


def kept(kind: type[T], key: str = "") -> T:
    """A section's own state: this visitor's one object of a class, or one for each key.

    The class must not be defined in a page's script, where every run would make a new one.
    """
    sections = state().sections
    if (kind, key) not in sections:
        sections[kind, key] = kind()
    return cast(T, sections[kind, key])


def study() -> Study:
    session = state()
    if session.current not in session.studies:
        session.studies[session.current] = Study(samples()[session.current])
    return session.studies[session.current]


def solver() -> Solver:
    current = study()
    return Solver(current.case, current.sliders, cache(), current.effort, watch.get() or unwatched, settings().workers)


def saved_solver() -> Solver | None:
    """The solver of the scenario that the sliders started from; None while nothing is moved."""
    current = study()
    return solver().in_scenario(current.saved) if current.moved else None


def before(compute: Callable[[Solver], T]) -> T | None:
    """What something was in the saved scenario; None while nothing is moved, or if it cannot be computed there."""
    saved = saved_solver()
    try:
        return compute(saved) if saved else None
    except CaseError:
        return None


def change(edit: Callable[[Study], Study]) -> None:
    """Replace the study by an edit of it. A refused edit changes nothing, and the page says why."""
    session, earlier = state(), study()
    try:
        after = allowed(edit(earlier))
        for draft in after.drafts:
            if after.case[draft.name].digest != earlier.case[draft.name].digest:
                raise refusal("This table has unfinished edits. Finish or discard them on the Case page.", draft.name)
    except CaseError as error:
        session.refused = error
        return
    session.studies[session.current] = after
    if not after.moved:
        session.axes.clear()
    if (after.case, after.drafts) != (earlier.case, earlier.drafts):
        session.undo[session.current] = [*session.undo.get(session.current, [])[-_UNDO_STEPS:], earlier]
        session.redo[session.current] = []


def step(back: bool) -> None:
    """Undo or redo an edit of the case."""
    session, now = state(), study()
    source, target = (session.undo, session.redo) if back else (session.redo, session.undo)
    if source.get(session.current):
        then = source[session.current].pop()
        target.setdefault(session.current, []).append(now)
        session.studies[session.current] = replace(now.with_case(then.case), drafts=then.drafts)


def cancel() -> None:
    """Go back from a longer simulation to the usual one, or else hold back the page's long work."""
    usual = Effort(seed=study().effort.seed)
    if study().effort == usual:
        state().cancelled_on = state().page
    change(lambda current: replace(current, effort=usual))


def resume() -> None:
    state().cancelled_on = ""


def move(parameter: str, value: Any, target: str = "") -> None:
    """Move one slider."""
    change(lambda current: current.with_sliders(current.sliders.set(parameter, value, target)))


def case_names() -> dict[str, str]:
    """The name of each case that can be picked, the visitor's own first."""
    own = {key: each.case.name for key, each in state().studies.items() if key not in samples()}
    names = {
        key: f"{name} (yours, {place})" if len(own) > 1 else f"{name} (yours)"
        for place, (key, name) in enumerate(own.items(), 1)
    }
    return names | {key: case.name for key, case in samples().items()}


def pick(key: str) -> None:
    state().current = key


def show_case(key: str) -> None:
    pick(key)
    CASE_TAB.set("Diagram")


def open_case(case: Case) -> None:
    """Open a case beside those that are open, if the server allows one more."""
    hosting = settings().hosting
    if hosting and len(state().studies.keys() - samples().keys()) >= hosting.cases:
        state().refused = refusal(
            f"This server holds {counted(hosting.cases, 'case')} of your own at a time. "
            "Remove one under Case → Download or share, then open this one again."
        )
        return
    key = f"own {secrets.token_hex(4)}"
    state().studies[key] = Study(case)
    show_case(key)


def close_case() -> None:
    session = state()
    for by_study in (session.studies, session.undo, session.redo):
        by_study.pop(session.current, None)
    show_case(next(iter(case_names())))
