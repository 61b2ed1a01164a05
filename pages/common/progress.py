"""Progress of long work, with a button that cancels it."""

import time
from collections.abc import Callable

import streamlit as st

_QUIET_S = 1.0  # work that ends sooner shows nothing
_EVERY_S = 0.25


class Cancelled(Exception):
    """The visitor has cancelled long work, and it is not to start again unasked."""


class Watch:
    """The engine calls it as it goes. Each update also lets Streamlit end a run that a click has made stale."""

    def __init__(self, cancel: Callable[[], None], cancelled: bool) -> None:
        self.place, self.cancel, self.cancelled = st.empty(), cancel, cancelled
        self.due: float | None = None
        self.bar: st.delta_generator.DeltaGenerator | None = None

    def __call__(self, task: str, share: float) -> None:
        now = time.monotonic()
        self.due = self.due or now + _QUIET_S
        if now < self.due:
            return
        if self.cancelled:
            raise Cancelled
        if self.bar is None:
            with self.place.container(key="progress", border=True, horizontal=True, vertical_alignment="center"):
                self.bar = st.empty()
                st.button("Cancel", on_click=self.cancel)
        self.bar.progress(min(share, 1.0), task)
        self.due = now + _EVERY_S

    def close(self) -> None:
        self.place.empty()
