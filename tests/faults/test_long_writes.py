"""Long work on the server must not stall interviews. These count what happens meanwhile, and time nothing."""

import sqlite3
from contextlib import closing

from tests.support.device import Device, clicks_for
from tests.support.servers import wait_for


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
