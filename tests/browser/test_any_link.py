"""Slow links, and browsers that lack something."""

import pytest
from playwright.sync_api import expect

from tests.support.tablet import Tablet, sign_in

pytestmark = pytest.mark.slow

# Requests wait for letThrough(). Long timers never fire, so a busy machine changes nothing.
HELD_BACK = """() => {
  const [send, later] = [fetch, setTimeout], gate = new Promise((done) => (window.letThrough = done));
  window.fetch = (...request) => gate.then(() => send(...request));
  window.setTimeout = (work, ms, ...rest) => (ms >= 1000 && ms < 30_000 ? 0 : later(work, ms, ...rest));
}"""
# A reply in ten pieces, each after the given wait.
TRICKLE = """async (wait) => {
  const { ask } = await import("/static/interview/device/server.js");
  const bytes = new TextEncoder().encode(JSON.stringify({ text: "شكرًا".repeat(3) }));
  window.fetch = async (_, { signal }) => new Response(new ReadableStream({
    start(stream) {
      signal.onabort = () => stream.error(signal.reason);
      for (let piece = 0; piece < 10; piece++) {
        const send = () => signal.aborted || stream.enqueue(bytes.slice(piece * 5, piece * 5 + 5));
        setTimeout(send, wait * (piece + 1));
      }
      setTimeout(() => signal.aborted || stream.close(), wait * 10 + 1);
    },
  }));
  window.outcome = ask("me").then(({ text }) => text, (error) => error.message);
}"""


def test_stock_is_taken_at_100_kbit_per_second(site, open_browser):
    page = open_browser(has_touch=True)
    sign_in(page, site.url, "ivy")
    expect(page.get_by_text("Take some to work offline")).to_be_visible()
    link = {"offline": False, "latency": 300, "downloadThroughput": 12_500, "uploadThroughput": 12_500}
    page.context.new_cdp_session(page).send("Network.emulateNetworkConditions", link)
    with page.expect_response("**/stock") as reply:
        page.get_by_role("button", name="Take 5 more").tap()
        expect(page.get_by_text("Waiting for the server")).to_be_visible()
    expect(page.get_by_text("5 interviews, and 1 for training")).to_be_visible()
    # The last release's pages give the whole reply 20 seconds.
    assert int(reply.value.headers["content-length"]) < 12_500 * 3


@pytest.mark.parametrize(
    ("wait", "outcome"),
    [(15_000, "شكرًا" * 3), (21_000, "The server cannot be reached.")],
    ids=["slow", "silent"],
)
def test_only_a_silent_reply_is_given_up(site, open_browser, wait, outcome):
    page = open_browser()
    page.clock.install()
    page.goto(f"{site.url}/accounts/login/")
    page.evaluate(TRICKLE, wait)
    for _ in range(11):
        page.clock.run_for(wait)
    assert page.evaluate("outcome") == outcome


@pytest.mark.parametrize(
    "lack",
    [
        "delete StorageManager.prototype.estimate; delete AbortSignal.timeout; delete Navigator.prototype.wakeLock",
        "StorageManager.prototype.estimate = () => Promise.reject(new TypeError())",
        "delete Navigator.prototype.storage",
    ],
    ids=["older iPad", "estimate fails", "no storage manager"],
)
def test_an_interview_starts_where_the_room_is_unknown(site, open_browser, lack):
    page = open_browser()
    page.add_init_script(lack)
    sign_in(page, site.url, "ian")
    tablet = Tablet(page)
    tablet.start("OLD", training=True)
    tablet.press("yes")
    assert tablet.look()["task"] == "own_mo"


def test_a_storage_prompt_is_explained_holds_nothing_up_and_moves_no_button(site, open_browser):
    page = open_browser()
    page.add_init_script(
        "StorageManager.prototype.persist = () => new Promise((done) => window.allow = done)"
    )
    sign_in(page, site.url, "ian")
    Tablet(page).take_stock()
    hint = page.get_by_text("Your browser is asking whether this site may store data")
    expect(hint).to_be_visible()

    def places():
        return [button.bounding_box() for button in page.get_by_role("button").all()]

    with_the_hint = places()
    page.evaluate("allow(true)")
    expect(hint).to_be_hidden()
    assert places() == with_the_hint


def test_a_sync_that_ends_during_a_press_does_not_lose_the_click(site, open_browser):
    page = open_browser()
    sign_in(page, site.url, "ian")
    tablet = Tablet(page)
    tablet.start("PRESSED")
    tablet.press("yes")
    page.evaluate(HELD_BACK)
    tablet.press("pause")
    tablet.go_home()
    page.get_by_role("row", name="PRESSED").get_by_role("link", name="Continue").hover()
    page.mouse.down()
    with page.expect_response("**/events"):
        page.evaluate("letThrough()")
    page.wait_for_timeout(300)  # room for the redraw that must not come
    page.mouse.up()
    tablet.press("resume")
    assert tablet.look()["task"] == "own_mo"
