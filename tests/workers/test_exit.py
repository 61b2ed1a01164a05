import subprocess
import sys

LATE_JOB = """
import atexit
from engine.workers.pools import Spawned

atexit.register(lambda: Spawned(abs, 2).submit(-1))
"""


def test_a_job_that_starts_during_the_exit_does_not_hold_the_process():
    assert subprocess.run([sys.executable, "-c", LATE_JOB], timeout=40, check=False).returncode == 0
