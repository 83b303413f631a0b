"""No answer can be pressed while part of what it is about is covered or still to come."""

import pytest
from playwright.sync_api import expect

from tests.support import clock
from tests.support.tablet import rows_of
from tests.support.variants import EVERY_SCREEN

PROTOCOL = EVERY_SCREEN
# Scrolls through a screen that has just appeared, judging by what a finger would hit and an eye would see.
FAULTS = """() => {
  const main = document.querySelector(".interview main"), faults = new Set(), seen = new Set();
  const all = (selector, within = main) =>
    [...within.querySelectorAll(selector)].filter((one) => !one.closest(".own-ranking, details"));
  const isAt = (part, x, y) => part.contains(document.elementFromPoint(x, y));
  const lowerCorners = (part) => {
    const { left, right, bottom } = part.getBoundingClientRect();
    return [[left + 12, bottom - 3], [right - 12, bottom - 3]];
  };
  const lines = "h1, .reading, .description li, .caption, .bar, .option, .upright p";
  const subjectOf = (answer) =>
    answer.closest(".upright") ?? answer.closest(".question") ?? answer.closest(".feedback .card") ?? main;
  const look = () => {
    dispatchEvent(new Event("scroll"));
    // The letters of close-set lines overlap, so a finger may hit the next line of the same state.
    for (const line of all(lines))
      if (lowerCorners(line).every((corner) => isAt(line.closest(".description") ?? line, ...corner))) seen.add(line);
    for (const answer of all('button:not([data-control="back"]), .option input, [role="slider"]')) {
      const { x, y, width } = answer.getBoundingClientRect();
      if (answer.disabled || answer.ariaDisabled || !isAt(answer, x + width / 2, y + 4)) continue;
      const unseen = all(lines, subjectOf(answer)).find((line) => !seen.has(line));
      if (unseen) faults.add(`${answer.dataset.control ?? answer.name} before ${unseen.textContent}`);
    }
  };
  for (let top = 0; top < document.documentElement.scrollHeight; top += 30) {
    scrollTo(0, top);
    look();
    if (scrollY < top) break;
  }
  scrollTo(0, 0);

  if (document.documentElement.scrollWidth > innerWidth) faults.add("wider than the screen");
  for (const box of all("button, .button, .description, .option, .valued, .lives, h1"))
    if (box.scrollWidth > box.clientWidth + 1) faults.add(`overflows: ${box.textContent}`);
  for (const stretch of all(".stretch")) {
    const years = (name) => Number(getComputedStyle(stretch).getPropertyValue(name));
    const wanted = (stretch.parentElement.clientWidth * years("--years")) / years("--span");
    if (Math.abs(stretch.offsetWidth - wanted) > 1.5) faults.add("a bar of the wrong length");
  }
  for (const rung of all(".ladder > li"))
    if (new Set(all(".card", rung).map((card) => card.getBoundingClientRect().top)).size > 1) faults.add("a tie wraps");
  return [...faults];
}"""


def at_size(touch_tablet, width, height, text, language="en"):
    tablet = touch_tablet(language, viewport={"width": width, "height": height})
    tablet.page.evaluate(f"document.documentElement.style.fontSize = '{text}%'")
    return tablet


def follow_the_more_button(tablet):
    is_offered = "() => (dispatchEvent(new Event('scroll')), !!document.querySelector('.more.needed'))"
    for _ in range(10):
        if tablet.page.evaluate(is_offered):
            tablet.tap("more", after=1)


@pytest.mark.slow
@pytest.mark.parametrize(
    "size",
    [
        (360, 640, 100, "ar"),
        (360, 500, 200, "en"),
        (900, 500, 200, "ar"),
        (1024, 768, 130, "en"),
        (1920, 1080, 200, "en"),
    ],
    ids=str,
)
def test_every_screen(touch_tablet, size):
    tablet, found = at_size(touch_tablet, *size), {}

    def audit(view):
        is_ranking = view["screen"] == "ranking"  # its cards are read once, and then placed one by one
        key = (
            view["task"],
            *view["controls"][: 1 - is_ranking],
            view["years"],
            len(view["lifeA"]),
            view["text"].split("\n")[0],
        )
        if key not in found:
            found[key] = tablet.page.evaluate(FAULTS)

    tablet.start(str(size))
    audit(tablet.look())
    tablet.after_each_click = audit
    tablet.go_to("ctto_3")
    tablet.value("AAABBA")
    tablet.finish()  # every state gets one value, so all are tied
    assert len(found) > 30
    assert {key: faults for key, faults in found.items() if faults} == {}


@pytest.mark.slow
@pytest.mark.parametrize(
    "size", [(1024, 768, 130), (1024, 768, 200), (900, 500, 100), (360, 640, 100)], ids=str
)
def test_a_trade_off_fits_without_scrolling(touch_tablet, size):
    tablet = at_size(touch_tablet, *size)
    tablet.start(f"FITS {size}")
    tablet.go_to("ctto_3")
    assert tablet.page.evaluate("document.documentElement.scrollHeight") == size[1]


def test_an_answer_that_is_held_back_leads_on_and_is_logged(site, touch_tablet):
    tablet = at_size(touch_tablet, 360, 500, 200)
    page = tablet.page
    tablet.start("HELD")
    tablet.press("yes")
    clock.step(page, 1)
    first = page.get_by_text("I walk with ease").bounding_box()
    tablet.touch(first["x"] + 30, first["y"] + 10)
    assert page.evaluate("scrollY") > 0
    follow_the_more_button(tablet)
    expect(page.get_by_role("radio", checked=True)).to_have_count(0)
    clock.step(page, 1)
    page.get_by_text("I walk with ease").tap()
    expect(page.get_by_role("radio", checked=True)).to_have_count(1)
    tablet.hand_in()
    assert rows_of(site.export("touch"), "HELD")["events"].query("value == 'unseen'")["control"].tolist() == [
        "own_mo"
    ]


@pytest.mark.slow
@pytest.mark.parametrize("language", ["en", "ar"])
def test_the_more_button_reaches_every_tied_state(touch_tablet, language):
    tablet = at_size(touch_tablet, 360, 640, 130, language)
    tablet.start(f"TIES {language}")
    tablet.go_to("feedback")
    follow_the_more_button(tablet)
    expect(tablet.page.locator(".row .card").last).to_be_in_viewport(ratio=0.5)
    row_at = tablet.page.evaluate("document.querySelector('.row').scrollLeft")
    tablet.page.locator(".row .card button").last.evaluate("(button) => (clock.step(1000), button.click())")
    expect(tablet.page.get_by_role("button", pressed=True)).to_have_count(1)
    assert tablet.page.evaluate("document.querySelector('.row').scrollLeft") == row_at
    tablet.tap("next", after=1)
    assert tablet.look()["task"] == "ctto_debrief"


def test_a_new_offer_comes_into_view_and_says_what_the_bars_hardly_show(touch_tablet):
    tablet = at_size(touch_tablet, 360, 500, 200)
    tablet.start("NOTICED")
    tablet.go_to("ctto_3")
    notices = []
    for move in "BAAB":
        tablet.press(move.lower())
        notices += tablet.page.locator(".change").all_text_contents()
        expect(tablet.page.locator(".life.a")).to_be_in_viewport(ratio=0.99)
    assert notices == [
        "Life A cannot be longer, so the question is the same.",
        "Both lives now begin with 10 years more in full health.",
        "The added years are now gone from both lives.",
    ]
    tablet.restart()
    tablet.choose("A" * 10)
    expect(tablet.page.locator(".change")).to_contain_text("cannot be shorter")
