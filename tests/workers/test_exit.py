import subprocess
import sys

STRAY_WORKER = """
import time
import engine.workers.pools
from loky.backend import get_context

get_context().Process(target=time.sleep, args=(90,)).start()
"""


def test_a_worker_that_was_never_told_to_stop_does_not_hold_the_exit():
    assert subprocess.run([sys.executable, "-c", STRAY_WORKER], timeout=40, check=False).returncode == 0
