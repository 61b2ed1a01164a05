"""Simultaneous visitors of a hosted server on loopback: `python -m benchmarks.visitors`.

Each speaks Streamlit's WebSocket protocol, opens a case of its own by its link, and moves a slider again and again.
One runs a long simulation instead. Every headline is then checked against a solve outside the server.
"""

import argparse
import asyncio
import html
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import psutil  # type: ignore[import-untyped]
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection, connect
from websockets.exceptions import WebSocketException

from benchmarks.measure import Goal, timed, verdict, wait_for_port
from benchmarks.utility import utility
from engine import Scenario
from engine.case.validate import validated
from engine.cli import launch
from engine.methods.simulation.run import Effort
from engine.methods.solver import Solver
from engine.resources import DASHBOARD, LOOPBACK
from engine.views.costs.sentences import yearly_cost
from engine.views.risk.sentences import bad_year
from engine.workers import Workers
from engine.workspace.encoding import Workspace
from engine.workspace.settings import HOSTED_CACHE_MB
from engine.workspace.store import Store
from engine.workspace.study import Study

_PATIENCE_S = 100


@dataclass
class Response:
    study: Study
    percent: int  # the failure-rate slider
    seconds: float = 0.0
    headline: str = ""
    error: str = ""

    @property
    def right(self) -> bool:
        scenario = Scenario().set("failure_rate", self.percent / 100)
        solver = Solver(self.study.case, scenario, effort=self.study.effort, workers=Workers(1))
        if self.study.effort.years:
            return bad_year(solver.run(self.study.simulation))[0] in self.headline
        return yearly_cost(solver.run()) in self.headline


class Visitor:
    def __init__(self, number: int, store: Store, port: int, years: int | None = None) -> None:
        self.study = Study(validated(utility(150 + 20 * number, seed=number)), effort=Effort(years))
        self.link = f"w={store.save(Workspace({'own': self.study}, 'own')).id}"
        self.address, self.random = f"ws://{LOOPBACK}:{port}/_stcore/stream", random.Random(number)
        self.slider = ""
        self.responses: list[Response] = []

    async def _ask(self, server: ClientConnection, percent: int) -> None:
        request, response, start = BackMsg(), Response(self.study, percent), time.perf_counter()
        request.rerun_script.query_string = self.link
        request.rerun_script.page_name = "risk" if self.study.effort.years else ""
        if self.slider:
            request.rerun_script.widget_states.widgets.add(id=self.slider).double_array_value.data.append(percent)
        await server.send(request.SerializeToString())
        while True:
            message = ForwardMsg.FromString(await server.recv(decode=False))
            element = message.delta.new_element
            if "sidebar failure_rate" in element.slider.id:
                self.slider = element.slider.id
            elif 'class="answer"' in element.html.body:
                response.headline = html.unescape(element.html.body)
            elif element.HasField("exception") or 'class="problems"' in element.html.body:
                response.error = element.html.body or "An exception was shown."
            elif message.HasField("script_finished") and message.script_finished != message.FINISHED_EARLY_FOR_RERUN:
                break
        response.seconds = time.perf_counter() - start
        response.error = response.error or ("" if response.headline else "The page had no headline.")
        self.responses.append(response)

    async def visit(self, seconds: float, pause_s: float) -> None:
        """Open the link, then move the slider after pauses of `pause_s` on average until the time is up."""
        end = time.monotonic() + seconds
        positions = [percent for percent in range(5, 405, 5) if percent != 100]
        self.random.shuffle(positions)
        try:
            async with (
                asyncio.timeout(seconds + _PATIENCE_S),
                connect(self.address, proxy=None, max_size=None, open_timeout=None, ping_interval=None) as server,
            ):
                for percent in [100, *positions]:
                    await asyncio.sleep(self.random.uniform(0, 2 * pause_s))
                    if self.responses and time.monotonic() > end:
                        break
                    await self._ask(server, percent)
        except (OSError, WebSocketException) as error:
            self.responses.append(Response(self.study, 100, error=repr(error)))


@contextmanager
def hosted_server(folder: str, port: int, cache_mb: int) -> Iterator[psutil.Process]:
    command = [sys.executable, "-m", "engine", "--hosted", "--port", str(launch.free_port(port))]
    settings = {"PYTHONPATH": str(DASHBOARD), "GRIDWORTH_DATA": folder, "GRIDWORTH_CACHE_MB": str(cache_mb)}
    with subprocess.Popen(command, env=os.environ | settings) as server:
        try:
            wait_for_port(server, LOOPBACK, port)
            yield psutil.Process(server.pid)
        finally:
            server.kill()


async def crowd(
    visitors: list[Visitor], heavy: Visitor, server: psutil.Process, seconds: float, pause_s: float
) -> list[float]:
    """Let them all visit. Returns the server's resident MB through that time."""
    visits = asyncio.gather(heavy.visit(0, 0), *(each.visit(seconds, pause_s) for each in visitors))
    memory, end = [], time.monotonic() + seconds
    while time.monotonic() < end:
        memory.append(server.memory_info().rss / 1e6)
        await asyncio.sleep(0.25)
    await visits
    return memory


def _slowest_twentieth(visitors: list[Visitor]) -> tuple[float, str]:
    seconds = [each.seconds for visitor in visitors for each in visitor.responses[1:]] or [np.nan]
    median, slow = np.percentile(seconds, [50, 95])
    return slow, f"{len(seconds)} slider moves, median {median:.2f} s, 95th percentile {slow:.2f} s"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visitors", type=int, default=20)
    parser.add_argument("--seconds", type=float, default=50)
    parser.add_argument("--pause", type=float, default=4, help="mean seconds between a visitor's moves")
    parser.add_argument("--years", type=int, default=10_000, help="of the long simulation")
    parser.add_argument("--cache-mb", type=int, default=HOSTED_CACHE_MB)
    parser.add_argument("--port", type=int, default=8613)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, hosted_server(folder, given.port, given.cache_mb) as server:
        store = Store(Path(folder) / "hosted")
        heavy = Visitor(0, store, given.port, given.years)
        *visitors, lone = (Visitor(number, store, given.port) for number in range(1, given.visitors + 1))
        asyncio.run(Visitor(given.visitors + 1, store, given.port).visit(0, 0))  # the server's imports
        asyncio.run(lone.visit(given.seconds / 5, 0.05))
        used = sum(server.cpu_times()[:2])
        taken, memory = timed(lambda: asyncio.run(crowd(visitors, heavy, server, given.seconds, given.pause)))
        cores = (sum(server.cpu_times()[:2]) - used) / taken
    responses = [each for visitor in (lone, heavy, *visitors) for each in visitor.responses]
    errors = [each.error for each in responses if each.error]
    wrong = sum(not each.right for each in responses if not each.error)
    (alone, alone_text), (together, together_text) = _slowest_twentieth([lone]), _slowest_twentieth(visitors)
    sixths = [float(part.mean()) for part in np.array_split(np.array(memory), 6)]
    goals = [
        Goal("Errors", len(errors), 0, f"of {len(responses)} responses"),
        Goal("Wrong or mixed-up headlines", wrong, 0, f"of {len(responses)} responses"),
        Goal("Memory at the end against the middle", sixths[-1] / sixths[3], 1.05, "times"),
    ]
    print(*sorted(set(errors)), f"Alone: {alone_text}", f"{given.visitors} visitors: {together_text}", sep="\n")
    print(f"95th percentile against a lone visitor's: {together / alone:.1f} times")
    print(f"The long simulation took {heavy.responses[0].seconds:.0f} s; the others stayed {given.seconds:.0f} s")
    print(f"The server got {cores:.2f} of a core")
    print("Server memory in each sixth of that time:", ", ".join(f"{each:.0f}" for each in sixths), "MB")
    print(f"Distinct headlines: {len({each.headline for each in responses})}")
    return verdict(goals)


if __name__ == "__main__":
    sys.exit(main())
