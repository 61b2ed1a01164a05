"""A disk that is full, and files that are read-only even to root."""

import os
from contextlib import contextmanager

import pytest

_NOBODY = 65534


@contextmanager
def full(_):
    """No file of this process can be written to."""
    resource = pytest.importorskip("resource")
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (0, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@contextmanager
def read_only(folder):
    """The folder must be one that any user can reach."""
    if not hasattr(os, "setresuid"):
        pytest.skip("needs the permissions of Linux")
    modes, is_root = {path: path.stat().st_mode for path in (folder, *folder.iterdir())}, os.getuid() == 0
    for path in modes:
        path.chmod(0o555)
    if is_root:
        os.setresuid(_NOBODY, _NOBODY, 0)
    try:
        yield
    finally:
        if is_root:
            os.setresuid(0, 0, 0)
        for path, mode in modes.items():
            path.chmod(mode)
