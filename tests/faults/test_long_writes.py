"""Long work on the server must not stall interviews. These count what happens meanwhile, and time nothing."""

import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from tests.support.device import Device, clicks_for
from tests.support.servers import wait_for

pytestmark = pytest.mark.slow


def rows_in(site, table):
    with closing(sqlite3.connect(site.home / "evenpoint.sqlite3")) as database:
        return database.execute(f"SELECT count(*) FROM fieldwork_{table}").fetchone()[0]


def test_an_interview_is_received_in_the_middle_of_a_simulation(site):
    site.serve("--web-only")
    with Device(site.port, "ivy") as device:
        (interview,) = device.draw()
        simulation = site.start("simulate", "other", "--interviews", 3000)
        wait_for(lambda: rows_in(site, "loggedevent"), "the simulation to get going")
        assert [device.send(interview, [event]) for event in clicks_for(interview)[:5]] == [200] * 5
        assert simulation.poll() is None


def test_an_interview_is_received_in_the_middle_of_an_import(site, tmp_path):
    rows = (f"{person},21111,0.5\n" for person in range(1500) for _ in range(100))
    (tmp_path / "ctto.csv").write_text("interview,state,value\n" + "".join(rows))
    site.serve("--web-only")
    with Device(site.port, "ivy") as device:
        (interview,) = device.draw()
        importing = site.start("import_study", "other", tmp_path / "ctto.csv")
        wait_for(lambda: rows_in(site, "tradeoffresponse"), "the import to get going")
        assert device.send(interview, clicks_for(interview)[:1]) == 200
        assert rows_in(site, "tradeoffresponse") < 150_000
        assert (importing.wait(), rows_in(site, "tradeoffresponse")) == (0, 150_000)


def test_the_server_answers_while_many_devices_wait_for_a_locked_database(site):
    site.serve("--web-only")

    def send(interview):
        with Device(site.port, cookies=first.cookies) as device:
            return device.send(interview, clicks_for(interview)[:3])

    with Device(site.port, "ivy") as first, ThreadPoolExecutor(12) as pool:
        interviews = first.draw(count=12)
        with closing(sqlite3.connect(site.home / "evenpoint.sqlite3")) as database:
            database.execute("BEGIN IMMEDIATE")
            sending = [pool.submit(send, interview) for interview in interviews]
            wait_for(lambda: sum(one.done() for one in sending) == 8, "most devices to be told to come back")
            assert [first.request("GET", path)[0] for path in ("/health", "/api/me")] == [200, 200]
        assert sorted(one.result() for one in sending) == [200] * 4 + [503] * 8
        assert [send(interview) for interview in interviews] == [200] * 12
    assert rows_in(site, "loggedevent") == 36
