"""Debian's Firefox and WebKit, which Playwright cannot drive. Each offers the little of a page that `Tablet` needs."""

import http.client
import json
import os
import shutil
import signal
import socket
import subprocess
from contextlib import ExitStack, closing, contextmanager
from types import SimpleNamespace

from tests.support.servers import free_port, is_listening, wait_for
from tests.support.tablet import VIEWPORT

ELEMENT = "element-6066-11e4-a52e-4f735466cecf"
# Each WebDriver command by its name in Firefox's Marionette, with its path in a WebDriver session.
PATHS = {
    "Navigate": "url",
    "ExecuteScript": "execute/sync",
    "PerformActions": "actions",
    "SetWindowRect": "window/rect",
    "ElementSendKeys": "element/{id}/value",
}


class DrivenPage:
    def __init__(self, command):
        self._command = command
        self.mouse = SimpleNamespace(click=self._click)
        command("SetWindowRect", width=VIEWPORT["width"], height=VIEWPORT["height"] + 100)

    def goto(self, url):
        self._command("Navigate", url=url)

    def reload(self):
        """Firefox's own command is a forced reload, which passes over the service worker."""
        self.evaluate("() => { document.body.id = 'old'; setTimeout(() => location.reload()); }")
        self.wait_for_selector("body:not(#old)")

    def evaluate(self, function, argument=None):
        return self._command("ExecuteScript", script=f"return ({function})(arguments[0])", args=[argument])

    def wait_for_selector(self, selector):
        wait_for(lambda: self.evaluate("(css) => Boolean(document.querySelector(css))", selector), selector)

    def wait_for_text(self, text):
        # Firefox answers null for a script whose page is being left.
        wait_for(lambda: self.evaluate("(text) => document.body?.innerText.includes(text)", text), text)

    def type(self, selector, text):
        element = self.evaluate("(css) => document.querySelector(css)", selector)
        self._command("ElementSendKeys", id=element[ELEMENT], text=text)

    def _click(self, x, y):
        moves = [
            {"type": "pointerMove", "x": round(x), "y": round(y), "duration": 0},
            {"type": "pointerDown", "button": 0},
            {"type": "pointerUp", "button": 0},
        ]
        self._command("PerformActions", actions=[{"type": "pointer", "id": "mouse", "actions": moves}])


@contextmanager
def _running(command, folder, port):
    """In a process group of its own, so that all that it starts ends with it."""
    assert shutil.which(command[0]), f"Install {command[0]}; ./run test-slow does."
    with (folder / "browser.log").open("w") as log:
        env = {name: value for name, value in os.environ.items() if not name.lower().endswith("_proxy")}
        process = subprocess.Popen(
            command, stdout=log, stderr=log, env=env | {"HOME": str(folder)}, start_new_session=True
        )
    try:
        wait_for(lambda: is_listening(port), command[0])
        yield
    finally:
        os.killpg(process.pid, signal.SIGTERM)
        process.wait()


@contextmanager
def firefox(folder):
    port = free_port()
    (folder / "user.js").write_text(f'user_pref("marionette.port", {port});\n')
    with ExitStack() as stack:
        stack.enter_context(
            _running(["firefox-esr", "--headless", "--marionette", "--profile", folder], folder, port)
        )
        connection = stack.enter_context(socket.create_connection(("127.0.0.1", port), timeout=90))
        replies = stack.enter_context(connection.makefile("rb"))

        def reply():
            length = b"".join(iter(lambda: replies.read(1) or b":", b":"))
            return json.loads(replies.read(int(length)))

        def command(name, **parameters):
            message = json.dumps([0, 1, f"WebDriver:{name}", parameters])
            connection.sendall(f"{len(message)}:{message}".encode())
            _, _, error, result = reply()
            assert not error, error
            return result.get("value")

        reply()  # its greeting
        command("NewSession")
        yield DrivenPage(command)


@contextmanager
def webkit(folder):
    port = free_port()
    with (
        _running(["xvfb-run", "--auto-servernum", "WebKitWebDriver", f"--port={port}"], folder, port),
        closing(http.client.HTTPConnection("127.0.0.1", port, timeout=90)) as connection,
    ):

        def post(path, body):
            connection.request("POST", path, json.dumps(body), {"Content-Type": "application/json"})
            response = connection.getresponse()
            value = json.loads(response.read())["value"]
            assert response.status == 200, value
            return value

        session = post("/session", {"capabilities": {}})["sessionId"]
        yield DrivenPage(lambda name, **body: post(f"/session/{session}/{PATHS[name].format(**body)}", body))
