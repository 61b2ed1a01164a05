"""A real dashboard on a free loopback port, and a visitor of it."""

import os
import socket
import subprocess
import sys
import time
import urllib.request

from playwright.sync_api import expect

from engine.resources import DASHBOARD

expect.set_options(timeout=30_000)


class Server:
    def __init__(self, folder, *arguments, sample="trondheim"):
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self.port = probe.getsockname()[1]
        self.sample = sample
        self.folder, self.arguments, self.url = folder, arguments, f"http://127.0.0.1:{self.port}"

    def start(self):
        command = [sys.executable, "-m", "engine", "--port", str(self.port), "--no-browser", *self.arguments]
        environment = os.environ | {"PYTHONPATH": str(DASHBOARD), "GRIDWORTH_DATA": str(self.folder)}
        environment["GRIDWORTH_SAMPLE"] = self.sample
        self.process = subprocess.Popen(command, cwd=self.folder, env=environment)
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        while self.process.poll() is None:
            try:
                direct.open(f"{self.url}/_stcore/health", timeout=5).close()
                return self
            except OSError:
                time.sleep(0.2)
        raise AssertionError("The server ended before it answered.")

    def kill(self):
        self.process.kill()
        self.process.wait()


def settle(page):
    page.wait_for_timeout(300)
    page.wait_for_selector('[data-test-script-state="notRunning"]')


def go(page, title):
    page.locator("header").get_by_role("link", name=title).click()
    expect(page).to_have_title(f"{title} · Gridworth")
    settle(page)


def choose(page, label, option):
    box = page.get_by_role("combobox", name=label).first
    box.click()
    box.fill(option)
    page.get_by_role("option", name=option).first.click()
    settle(page)


def slide(page, label, key, times):
    slider = page.get_by_role("slider", name=label).first
    for _ in range(times):
        slider.press(key)
    settle(page)


def answer(page):
    return expect(page.locator(".answer"))
