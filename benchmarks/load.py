"""Real browsers on one server while searches run, and the server's memory over many solves.

    python -m benchmarks.load [--browsers 10] [--searches 2] [--seconds 60] [--solves 0]

Each browser has its own day and opens another page every few seconds. A page has answered when
the server has sent all of it, timed from the request on the browser's own connection. Everything
stays on loopback. Needs Chromium and requirements-dev.txt.
"""

import argparse
import base64
import random
import statistics
import tempfile
import time
from pathlib import Path
from typing import Any

import psutil
from playwright.sync_api import Page, expect, sync_playwright
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from benchmarks.common import print_header, print_row
from muster.i18n import Text
from muster.samples import sample
from muster.store import Store
from tests.browser import driving
from tests.helpers import solved
from tests.server import Server, running_server

_STEPS = ("Today", "Data", "Solve", "Routes", "Sheets")
_PAUSE_SECONDS = (3, 9)


class Browser:
    def __init__(self, chromium: Any, server: Server) -> None:
        store, scenario = Store(server.home), sample("supply")
        self.day = store.days.create(scenario, "", Text("Opened the sample"))
        store.plans.add(self.day, 1, solved(scenario), "", Text("Solved"))
        self.page: Page = driving.new_page(chromium)
        self.step, self.due, self.asked = "Solve", 0.0, 0.0
        self.answers: list[tuple[str, float]] = []
        session = self.page.context.new_cdp_session(self.page)
        session.send("Network.enable")
        session.on("Network.webSocketFrameSent", self._sent)
        session.on("Network.webSocketFrameReceived", self._received)
        driving.open_page(self.page, server, "solve", self.day)

    def _sent(self, frame: dict[str, Any]) -> None:
        message = BackMsg.FromString(_payload(frame))
        if message.HasField("rerun_script") and not message.rerun_script.fragment_id:
            self.asked = self.asked or frame["timestamp"]

    def _received(self, frame: dict[str, Any]) -> None:
        message = ForwardMsg.FromString(_payload(frame))
        finished = message.WhichOneof("type") == "script_finished"
        if finished and message.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY and self.asked:
            self.answers.append((self.step, frame["timestamp"] - self.asked))
            self.asked = 0.0

    def open(self, step: str) -> None:
        self.step = step
        self.page.evaluate(
            f"document.querySelector('[class*=st-key-tab_{step.lower()}] a').click()"
        )


def _payload(frame: dict[str, Any]) -> bytes:
    return base64.b64decode(frame["response"]["payloadData"])


def pages_under_load(
    chromium: Any, server: Server, count: int, searches: int, seconds: float
) -> None:
    browsers, rng = (
        [Browser(chromium, server) for _ in range(max(count, searches))],
        random.Random(1),
    )
    for browser in browsers:
        # A browser's first visit to a page loads its scripts, which is not the server's time.
        for step in (*_STEPS, "Solve"):
            browser.open(step)
            driving.settle(browser.page)
    for browser in browsers[:searches]:
        driving.choose(browser.page, "5 min")
        driving.click(browser.page, "Find a plan")
        expect(browser.page.get_by_text("Best so far")).to_be_visible(timeout=driving.SOLVING_MS)
    began = time.monotonic()
    for browser in browsers:
        browser.answers.clear()
        browser.due = began + rng.uniform(0, _PAUSE_SECONDS[1])
    while (browser := min(browsers, key=lambda each: each.due)).due < began + seconds:
        browser.page.wait_for_timeout(1000 * max(0, browser.due - time.monotonic()))
        browser.open(rng.choice([step for step in _STEPS if step != browser.step]))
        browser.due = time.monotonic() + rng.uniform(*_PAUSE_SECONDS)
    browser.page.wait_for_timeout(3000)
    answers = [answer for browser in browsers for answer in browser.answers]
    print_header(["Page", "Requests", "Median, s", "95th percentile, s", "Slowest, s"])
    for name in (*_STEPS, "All"):
        times = sorted(took for step, took in answers if name in (step, "All"))
        if times:
            print_row(
                [
                    name,
                    len(times),
                    statistics.median(times),
                    times[int(0.95 * len(times))],
                    times[-1],
                ]
            )


def memory_over_solves(chromium: Any, server: Server, solves: int) -> None:
    page, process = Browser(chromium, server).page, psutil.Process(server.process.pid)
    print_header(["Solves", "Server memory, MB"])
    for count in range(1, solves + 1):
        if count == 1:
            page.get_by_text("Advanced").click()
            page.get_by_label("Seconds, in place of the above").fill("0.1")
            page.keyboard.press("Enter")
            driving.settle(page)
        page.get_by_role("button", name="Find a plan").click()
        expect(page.get_by_text(f"Plan {count + 1} is ready")).to_be_visible(
            timeout=driving.SOLVING_MS
        )
        if count in (1, solves) or count % 50 == 0:
            print_row([count, process.memory_info().rss // 2**20])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name, usual in {"browsers": 10, "searches": 2, "seconds": 60, "solves": 0}.items():
        parser.add_argument(f"--{name}", type=int, default=usual)
    options = parser.parse_args()
    with (
        tempfile.TemporaryDirectory() as folder,
        running_server(Path(folder) / "home") as server,
        sync_playwright() as playwright,
    ):
        chromium = driving.launch(playwright)
        if options.solves:
            memory_over_solves(chromium, server, options.solves)
        else:
            pages_under_load(chromium, server, options.browsers, options.searches, options.seconds)


if __name__ == "__main__":
    main()
