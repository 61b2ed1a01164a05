"""Progress of long work, with a button that cancels it."""

import time
from collections.abc import Callable

import streamlit as st

from engine.workspace.turns import Turn

_QUIET_S = 1.0  # work that ends sooner shows nothing
_EVERY_S = 0.25


class Cancelled(Exception):
    """The visitor has cancelled long work, and it is not to start again unasked."""


class Watch:
    """The engine calls it as it goes. Each update also lets Streamlit end a run that a click has made stale."""

    def __init__(self, cancel: Callable[[], None], cancelled: bool, turn: Turn | None = None) -> None:
        self.place, self.cancel, self.cancelled, self.turn = st.empty(), cancel, cancelled, turn
        self.due = time.monotonic() + _QUIET_S
        self.bar: st.delta_generator.DeltaGenerator | None = None

    def __call__(self, task: str, share: float) -> None:
        if self.turn:
            self.turn.go_on(self._waiting)
        if time.monotonic() >= self.due:
            self._show(task, share)

    def _waiting(self, place: int) -> None:
        position = "You are next" if place == 1 else f"You are number {place} in line"
        self._show(f"Waiting for another visitor's long calculation to end. {position}.", 0.0)

    def _show(self, task: str, share: float) -> None:
        if self.cancelled:
            raise Cancelled
        if self.bar is None:
            with self.place.container(key="progress", border=True, horizontal=True, vertical_alignment="center"):
                self.bar = st.empty()
                st.button("Cancel", on_click=self.cancel)
        self.bar.progress(min(share, 1.0), task)
        self.due = time.monotonic() + _EVERY_S

    def close(self) -> None:
        if self.turn:
            self.turn.end()  # first, since Streamlit may end a stale run at any call
        self.place.empty()
