"""Time through reloads, Back, a crash and sleep."""

import re

import pytest
from playwright.sync_api import expect

from tests.support import clock
from tests.support.tablet import rows_of, sign_in
from tests.support.variants import SHORT

PROTOCOL = SHORT
WAKE_LOCKS = """window.locks = [];
WakeLock.prototype.request = async () => {
  const lock = Object.assign(new EventTarget(), { held: true });
  lock.release = async () => ((lock.held = false), lock.dispatchEvent(new Event("release")));
  return locks.push(lock), lock;
};"""


def reload(tablet):
    tablet.reload()


def go_back_and_continue(tablet):
    tablet.page.go_back()
    clock.step(tablet.page, 600)
    tablet.page.get_by_role("link", name="Continue").first.tap()
    tablet.settle()


def crash(tablet):
    """The page is told nothing, and so can store nothing, from a beat on."""
    tablet.page.wait_for_function(
        "() => Object.values(localStorage).some((mark) => JSON.parse(mark).elapsed > 200_000)"
    )
    tablet.page.evaluate(
        "() => { Storage.prototype.setItem = IDBDatabase.prototype.transaction = () => { throw Error(); }; }"
    )
    tablet.reload()


@pytest.mark.slow
@pytest.mark.parametrize("interrupt", [reload, go_back_and_continue, crash])
def test_a_long_explanation_keeps_its_time(site, touch_tablet, interrupt):
    tablet = touch_tablet()
    tablet.start(interrupt.__name__)
    tablet.go_to("ctto_1")
    clock.step(tablet.page, 200)
    interrupt(tablet)
    tablet.tap("same", after=7)
    tablet.tap("confirm", after=3)
    tablet.hand_in()
    (example,) = rows_of(site.export("touch"), interrupt.__name__)["ctto"].itertuples()
    assert (example.seconds, example.hidden_seconds) == ("210", "0")


def test_a_sleep_is_recorded_with_its_length(site, touch_tablet, open_browser):
    tablet = touch_tablet()
    tablet.start("SLEPT")
    tablet.go_to("ctto_1")
    clock.step(tablet.page, 120)
    clock.sleep(tablet.page, 900.5)
    tablet.tap("same", after=7)
    tablet.tap("confirm", after=3)
    tablet.hand_in()
    rows = rows_of(site.export("touch"), "SLEPT")
    (slept,) = rows["events"].query("kind == 'sleep'").itertuples()
    assert (slept.task, int(slept.value)) == ("ctto_1", pytest.approx(900_500, abs=20))
    assert rows["ctto"]["seconds"].tolist() == ["130"]

    site.add_people("touch", max="manager")
    page = open_browser()
    sign_in(page, site.url, "max")
    page.goto(f"{site.url}/studies/touch/interviews/?search=SLEPT")
    page.get_by_role("link", name=slept.interview[:8]).click()
    expect(page.get_by_role("row", name="Device asleep")).to_have_text(re.compile("^Example 1.*15 min"))


def test_the_screen_stays_awake_while_the_interview_runs_and_cannot_be_pulled_to_reload(touch_tablet):
    tablet = touch_tablet(script=WAKE_LOCKS)
    page = tablet.page

    def holds(locks):
        page.wait_for_function(f"() => locks.map((lock) => lock.held).join() === '{locks}'")

    tablet.start("AWAKE")
    holds("true")
    page.evaluate("locks[0].release()")  # as the browser does when the page is hidden
    holds("false,true")
    assert page.evaluate("getComputedStyle(document.documentElement).overscrollBehaviorY") == "none"
    tablet.press("pause")
    holds("false,false")
