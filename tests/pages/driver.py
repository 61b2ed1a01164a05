"""Driving the dashboard without a browser."""

import html
import re
from dataclasses import replace
from unittest.mock import patch

import pandas as pd
from streamlit.runtime.pages_manager import PagesManager
from streamlit.testing.v1 import AppTest

from engine.methods.simulation.run import Effort
from engine.resources import DASHBOARD


def _after_the_menu(manager, *arguments, _init=PagesManager.__init__, **named):
    """As on a server that has drawn the menu once. AppTest alone would make every run a fresh server's first."""
    _init(manager, *arguments, **named)
    PagesManager.uses_pages_directory = False


class Dashboard:
    def __init__(self, case=None, page=None, address=None, years=None):
        self.app = AppTest.from_file(DASHBOARD / "app.py", default_timeout=120)
        self.app.query_params.update(address or {})
        self.run()
        if case:
            self.choose("Case", case)
        if years:
            self.session.studies[self.session.current] = replace(self.study, effort=Effort(years))
        if page:
            self.go(page)

    def run(self):
        with patch.object(PagesManager, "__init__", _after_the_menu):
            self.app.run()
        assert not self.app.exception, self.app.exception[0].message
        return self

    def go(self, page):
        self.app.switch_page(f"pages/{page}.py")
        return self.run()

    @property
    def session(self):
        return self.app.session_state["session"]

    @property
    def study(self):
        return self.session.studies[self.session.current]

    @property
    def text(self):
        bodies = [each.proto.body for each in self.app.get("html") if 'class="sheet"' not in each.proto.body]
        return html.unescape(re.sub("<[^>]+>", " ", " ".join(bodies)))

    @property
    def tables(self):
        """The tables for reading, with every cell as the text that is shown."""

        def cells(tag, part):
            found = re.findall(f"<{tag} [^>]*>(.*?)</{tag}>", part, re.DOTALL)
            return [html.unescape(each.replace("<small>", ", ").replace("</small>", "")) for each in found]

        bodies = [each.proto.body for each in self.app.get("html") if 'class="sheet"' in each.proto.body]
        rows = [[cells("td", row) for row in body.split("<tr>")[2:]] for body in bodies]
        return [pd.DataFrame(own, columns=cells("th", body)) for own, body in zip(rows, bodies, strict=True)]

    def widget(self, kind, label):
        found = [each for each in self.app.get(kind) if re.sub("[\\\\\u2060]| :.*", "", each.label) == label]
        assert found, f"no {kind} {label!r} among {[each.label for each in self.app.get(kind)]}"
        return found[0]

    def set(self, kind, label, value):
        self.widget(kind, label).set_value(value)
        return self.run()

    def choose(self, label, value):
        return self.set("selectbox", label, value)

    def slide(self, label, value):
        return self.set("slider", label, value)

    def press(self, label=None, key=None):
        (self.app.button(key=key) if key else self.widget("button", label)).click()
        return self.run()

    def view(self, key, value):
        """Open a tab or an expander."""
        self.session.choices[key] = value
        return self.run()

    def upload(self, name, data, label="Files"):
        self.widget("file_uploader", label).upload(name, data)
        return self.run()
