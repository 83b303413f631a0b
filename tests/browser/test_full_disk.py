import resource
import sqlite3
from contextlib import closing

from playwright.sync_api import expect

from tests.support.installation import Installation
from tests.support.tablet import Tablet, sign_in, stored


def test_a_server_that_cannot_write_refuses_and_the_browser_keeps_its_events(tmp_path, open_browser):
    with Installation(tmp_path / "home", on_servers=False) as site:
        site.create_study("one")
        site.add_people("one", ivy="interviewer")
        server = site.serve("--web-only")
        page = open_browser()
        sign_in(page, site.url, "ivy")
        tablet = Tablet(page)
        tablet.start("FULL")
        # The kernel now refuses to let the database grow, as on a full disk. It needs no root, unlike a mount.
        room = (site.home / "evenpoint.sqlite3-wal").stat().st_size + 6000
        resource.prlimit(server.pid, resource.RLIMIT_FSIZE, (room, resource.RLIM_INFINITY))
        tablet.go_to("ctto_4")
        tablet.press("pause")
        tablet.go_home()
        expect(page.get_by_text("The server cannot store anything just now")).to_be_visible()
        assert site.export("one")["ctto"].empty

        resource.prlimit(server.pid, resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
        # The page also tries again by itself, and then the button is gone.
        page.get_by_role("button", name="Send now").evaluate_all("(found) => found[0]?.click()")
        tablet.wait_until_sent()
        assert stored(site.export("one"), "FULL") == tablet.seen
        with closing(sqlite3.connect(site.home / "evenpoint.sqlite3")) as database:
            assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
