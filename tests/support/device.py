"""An interviewer's device without the browser: the same requests, over real HTTP on loopback."""

import http.client
import json
import random
from datetime import UTC, datetime
from http.cookies import SimpleCookie
from urllib.parse import urlencode

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from fieldwork.protocol.events import as_sent
from fieldwork.protocol.files import example
from fieldwork.simulation.interview import Manner, SimulatedInterview
from tests.support.installation import PASSWORD


class Device:
    def __init__(self, port, name=None, cookies=None):
        self.port, self.cookies, self.known = port, dict(cookies or {}), []
        self._connection = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
        if name:
            self.request("GET", "/accounts/login/")
            assert self.submit("/accounts/login/", username=name, password=PASSWORD) == 302

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._connection.close()

    def request(self, method, path, body=None, content_type="application/json"):
        headers = {"Cookie": "; ".join(f"{name}={value}" for name, value in self.cookies.items())}
        headers |= {"Content-Type": content_type, "X-CSRFToken": self.cookies.get("csrftoken", "")}
        try:
            self._connection.request(method, path, body.encode() if isinstance(body, str) else body, headers)
            response = self._connection.getresponse()
            content = response.read()
        except (OSError, http.client.HTTPException):
            self._connection.close()
            return 0, b""
        self.location = response.headers.get("Location")
        for line in response.headers.get_all("Set-Cookie", []):
            self.cookies |= {name: morsel.value for name, morsel in SimpleCookie(line).items()}
        return response.status, content

    def submit(self, path, **fields):
        return self.request("POST", path, urlencode(fields), "application/x-www-form-urlencoded")[0]

    def upload(self, path, field, name, content, /, **fields):
        body = encode_multipart(BOUNDARY, fields | {field: SimpleUploadedFile(name, content)})
        return self.request("POST", path, body, MULTIPART_CONTENT)

    def draw(self, study="one", count=1):
        order = {"count": count, "device": f"device-{id(self)}", "known": self.known}
        status, content = self.request("POST", f"/api/studies/{study}/stock", json.dumps(order))
        assert status == 200, content
        interviews = json.loads(content)["interviews"]
        self.known += [interview["id"] for interview in interviews]
        return interviews

    def send(self, interview, events):
        path = f"/api/studies/{interview['study']}/interviews/{interview['id']}/events"
        return self.request("POST", path, json.dumps({"events": events}))[0]


def clicks_for(interview, protocol=None):
    simulated = SimulatedInterview(
        protocol or example("standard"), interview["plan"], Manner(), random.Random(interview["slot"])
    )
    return [
        as_sent(event)
        for event in simulated.conduct(datetime(2026, 3, 2, tzinfo=UTC), f"R{interview['slot']}")
    ]
