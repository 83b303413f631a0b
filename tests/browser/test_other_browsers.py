"""A whole standard interview in Firefox and in WebKit."""

import random

import pytest

from tests.support import clock
from tests.support.installation import PASSWORD
from tests.support.other_browsers import firefox, webkit
from tests.support.tablet import AIM, Tablet, rows_of, stored

pytestmark = pytest.mark.slow


class DrivenTablet(Tablet):
    def type(self, name, text):
        self.page.type(f'[name="{name}"]', text)

    def click_text(self, text):
        clock.step(self.page, 1)
        found = "[...document.querySelectorAll('button, a')].find((one) => one.textContent.trim() === text)"
        self.page.mouse.click(*self.page.evaluate(f"(text) => ({AIM})({found})", text))


@pytest.mark.parametrize("engine", [firefox, webkit])
def test_a_whole_interview(site, tmp_path, engine):
    with engine(tmp_path) as page:
        tablet = DrivenTablet(page)
        page.goto(f"{site.url}/accounts/login/")
        tablet.type("username", "ivy")
        tablet.type("password", PASSWORD)
        tablet.click_text("Sign in")
        page.wait_for_text("Take some to work offline")
        tablet.click_text("Take 5 more")
        page.wait_for_text("and 1 for training. Ready to work offline")

        site.stop(site.server)
        try:
            page.reload()
            page.wait_for_text("Ready to work offline")
            tablet.type("respondent", engine.__name__)
            tablet.click_text("Start interview")
            tablet.settle()
            tablet.go_to("own_vas")
            tablet.press("own_vas")
            tablet.press("next")
            tablet.go_to("ctto_6")
            tablet.choose("AAAB")
            tablet.reload()
            seen = tablet.finish(random.Random(1))
        finally:
            site.server = site.serve("--web-only")
        tablet.click_text("Back to my interviews")
        page.wait_for_text("Everything is on the server.")

    data = site.export("one")
    assert stored(data, engine.__name__) == seen
    assert (len(seen.ctto), len(seen.dce)) == (15, 7)
    person = rows_of(data, engine.__name__)["interviews"].iloc[0]
    assert person[["status", "own_vas", "age"]].tolist() == ["complete", "50", "81"]
