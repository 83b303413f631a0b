"""A withdrawal, down to the bytes on the disk."""

import sqlite3
from contextlib import closing

import pytest

from tests.support.device import Device, clicks_for
from tests.support.servers import wait_for

pytestmark = pytest.mark.slow


def test_an_erasure_during_a_long_read_lets_writers_in_and_is_finished_later(site):
    def on_disk():
        stored = b"".join(path.read_bytes() for path in site.home.glob("evenpoint.sqlite3*"))
        return [word for word in ("LEAVES", "dementia") if word.encode() in stored]

    site.serve()
    with Device(site.port, "ivy") as device, Device(site.port, "mia") as manager:
        interviews = device.draw(count=6)
        logs = [clicks_for(interview) for interview in interviews]
        next(event for event in logs[2] if event.get("control") == "respondent")["value"] = "LEAVES"
        for start in range(0, 400, 40):  # side by side, so that their rows share pages
            for interview, log in zip(interviews[:5], logs, strict=False):
                assert not log[start:] or device.send(interview, log[start : start + 40]) == 200
        page = "/studies/one/interviews/3/"
        manager.submit(f"{page}decide/", action="exclude", reason="Has dementia")

        with closing(sqlite3.connect(site.home / "evenpoint.sqlite3")) as reader:
            reader.execute("BEGIN")
            reader.execute("SELECT count(*) FROM fieldwork_loggedevent").fetchone()
            assert manager.submit(f"{page}decide/", action="withdraw", confirmation="erase") == 302
            assert device.send(interviews[5], logs[5][:5]) == 200
            assert b"not yet complete" in manager.request("GET", page)[1]
            assert on_disk() == ["LEAVES", "dementia"]
        wait_for(lambda: b"not yet complete" not in manager.request("GET", page)[1], "the erasure to finish")
        assert on_disk() == []
