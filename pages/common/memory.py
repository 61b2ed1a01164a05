"""Keeping the garbage collector from holding up a redraw."""

import gc
from functools import cache


@cache
def set_libraries_aside() -> None:
    """Streamlit collects all garbage after every run, before the last of the page is sent.

    Most of that time goes to walking the libraries, which stay for good, so what is alive now is left out of it.
    """
    gc.collect()
    gc.freeze()
