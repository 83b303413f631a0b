"""A panel company on loopback, and one of its members with a phone."""

import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

from fieldwork.protocol.instrument import dominates
from tests.support import clock
from tests.support.tablet import SETTLING, Tablet

PHONE = {"viewport": {"width": 360, "height": 640}, "screen": {"width": 360, "height": 640}}
PHONE |= {"has_touch": True, "is_mobile": True, "reduced_motion": "reduce"}


@contextmanager
def mock_panel():
    """`returned` has the outcome and the id of everyone who was sent back, and the page they came from."""
    returned = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            address = urlsplit(self.path)
            if address.path == "/end":
                query = parse_qs(address.query)
                returned.append((*query["outcome"], *query["psid"], self.headers["Referer"]))
            self.send_response(200)
            self.send_header("Content-Type", "text/html")
            self.end_headers()
            self.wfile.write(b"<h1>Welcome back to the panel</h1>")

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        server.returned = returned
        outcomes = ("complete", "screened_out", "quota_full", "failed")
        end = f"http://127.0.0.1:{server.server_port}/end"
        server.online = {"id": "psid"} | {name: f"{end}?outcome={name}&psid={{id}}" for name in outcomes}
        try:
            yield server
        finally:
            server.shutdown()


class Phone(Tablet):
    def __init__(self, page, protocol, language="en"):
        super().__init__(page, protocol, language)
        self.point = page.touchscreen.tap
        self.age, self.is_careful = "40", True
        self.is_offline = False

    def open(self, address):
        self.page.goto(address)
        self.wait_for_the_server()
        return self

    def wait_for_the_server(self):
        self.page.evaluate(SETTLING, "#app:not([aria-busy]) .interview:not([data-page=waiting]) h1[tabindex]")
        clock.step(self.page, 1)
        return self.look()

    def _after_a_click(self):
        if not self.is_offline:
            self.wait_for_the_server()
        return super()._after_a_click()

    def type(self, name, text):
        super().type(name, self.age if name == "age" else text)

    def step(self, moves="", side="left", view=None):
        view = view or self.look()
        if "start" in view["controls"]:
            return self.press("start")
        if view["screen"] == "dce":
            left, right = map(self.state_of, view["cards"])
            side = "right" if dominates(right, left) == self.is_careful else "left"
        view = super().step(moves, side, view)
        if "age_is_right" in view["controls"]:
            return self.press("age_is_right")
        return view

    def go_to(self, task):
        view = self.look()
        while view.get("task") != task:
            view = self.step(view=view)

    def go_to_the_end(self):
        view = self.look()
        while not self.page.locator("[data-page=last], [data-page=waiting]").count():
            view = self.step(view=view)
        return view

    def go_back_to_the_panel(self):
        clock.step(self.page, 1)
        self.page.get_by_role("link", name="Finish and go back").tap()
        self.page.get_by_text("Welcome back to the panel").wait_for()
