"""An interviewer at a real browser. What it notes comes from the screen, never from the page's code."""

import os
import re
import shutil
import time
from dataclasses import dataclass, field
from operator import itemgetter

from django.utils.translation import gettext
from playwright.sync_api import Locator, expect

from fieldwork.protocol.files import example
from fieldwork.protocol.questions import CTTO_DEBRIEF, DCE_DEBRIEF, ILLNESS
from tests.support import clock
from tests.support.installation import PASSWORD

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
VIEWPORT = {"width": 1024, "height": 768}
OPTIONAL = {*ILLNESS, *CTTO_DEBRIEF, *DCE_DEBRIEF}
LOOK = """() => {
  const main = document.querySelector(".interview main");
  const all = (selector, within = main) => [...within.querySelectorAll(selector)];
  const blocks = (selector) => all(selector).map((part) => part.offsetWidth / part.parentElement.clientWidth);
  const fromTheLeft = (parts) => parts.sort((a, b) => a.getBoundingClientRect().left - b.getBoundingClientRect().left);
  const texts = (parts) => parts.map((part) => part.textContent);
  const rows = all(".pair tbody tr").map((row) => texts(fromTheLeft(all("td", row))));
  // The last release's pages have a card for each state of a choice.
  const cards = fromTheLeft(all(".description").filter((card) => !card.closest(".own-ranking")));
  return {
    screen: main.className, task: main.dataset.task, text: main.innerText,
    controls: all("[data-control]").map((button) => button.dataset.control),
    inputs: Object.fromEntries(all("[name]").map((input) => [input.name, input.type])),
    pair: fromTheLeft(all(".pair button")).map((button) => button.dataset.control),
    years: all(".axis .marks span").length - 1,
    lifeA: blocks(".life.a .stretch"), lead: blocks(".life.b .healthy").length > 0,
    leadShare: blocks(".life.b .healthy")[0] ?? 0,
    cards: rows.length
      ? [0, 1].map((side) => rows.map((row) => row[side]))
      : cards.map((card) => texts(all("li", card))),
  };
}"""
# The middle of a control, if a click there would reach it.
AIM = """(control) => {
  if (!control || control.disabled) return null;
  control.scrollIntoView({ block: "nearest", inline: "nearest" });
  dispatchEvent(new Event("scroll"));
  const { x, y, width, height } = control.getBoundingClientRect(), middle = [x + width / 2, y + height / 2];
  return control.contains(document.elementFromPoint(...middle)) ? middle : null;
}"""
IS_SETTLED = "#app:not([aria-busy]) .interview main"
SETTLING = """(settled) => new Promise((done, fail) => {
  const check = () => document.querySelector(settled) && (watch.disconnect(), clearTimeout(patience), done());
  const watch = new MutationObserver(check), patience = setTimeout(fail, 30_000, "The screen did not settle");
  watch.observe(document.body, { subtree: true, childList: true, attributes: true });
  check();
})"""
# In one call, since each costs more than the work that it does in the page.
SETTLE_AND_LOOK = f"async (settled) => (await ({SETTLING})(settled), ({LOOK})())"
# What a reader does first: takes a second, and scrolls to the end of all that scrolls.
READ = f"""async () => {{
  await ({SETTLING})("{IS_SETTLED}");
  {clock.FAKE_CLOCK} clock.step(1000);
  if (!document.querySelector(".more.needed")) return;
  // The last release's pages keep tied states in a row that scrolls sideways.
  for (const row of document.querySelectorAll(".row")) row.scrollLeft = 1e6;
  scrollTo(0, 1e6);
  dispatchEvent(new Event("scroll"));
}}"""


def launch_options():
    """The headless shell comes first: it draws the same pages for a third less work."""
    installed = map(shutil.which, ("chromium-headless-shell", "chromium", "chromium-browser"))
    chromium = os.environ.get("EVENPOINT_CHROMIUM") or next(filter(None, installed), None)
    assert chromium, "Install Chromium, or set EVENPOINT_CHROMIUM."
    return {"executable_path": chromium, "args": QUIET}


def sign_in(page, url, name, password=PASSWORD):
    """Under `speaking`, this and `Tablet` look for their labels in that language."""
    page.goto(f"{url}/accounts/login/")
    page.get_by_label(gettext("Username")).fill(name)
    page.get_by_label(gettext("Password")).fill(password)
    page.get_by_role("button", name=gettext("Sign in")).click()
    expect(page.get_by_role("button", name=gettext("Sign out"))).to_be_visible()


@dataclass
class Seen:
    ctto: list = field(default_factory=list)  # (state, path)
    dce: list = field(default_factory=list)  # (left, right, choice)


class Tablet:
    def __init__(self, page, protocol=None, language="en"):
        self.page, self.seen, self.path = page, Seen(), []
        protocol = protocol or example("standard")
        self._wording = protocol.languages[language]
        self._codes, self._language = protocol.instrument.codes, language
        self.activate = None  # how to use a control, if not by pointing at it
        self.point = page.mouse.click
        self.after_each_click = lambda view: None  # returns what is on screen, if it changes that
        self.answers_everything = False

    def take_stock(self):
        self.page.get_by_role("button", name="Take 5 more").click()
        expect(self.page.get_by_text("and 1 for training. Ready to work offline")).to_be_visible()

    def start(self, respondent, training=False, study=None, mode=None):
        self.seen, self.path = Seen(), []
        form = (
            self.page.locator("section", has=self.page.get_by_role("heading", name=study, exact=True))
            if study
            else self.page
        )
        form.get_by_label(gettext("Respondent's code")).fill(respondent)
        form.get_by_label(gettext("Language")).select_option(self._language)
        form.get_by_label(gettext("Training")).set_checked(training)
        if mode:
            form.get_by_label(gettext("Mode")).select_option(mode)
        clock.step(self.page, 1)
        (self.activate or Locator.click)(form.get_by_role("button", name=gettext("Start interview")))
        self.settle()

    def settle(self):
        self.page.wait_for_selector(IS_SETTLED)

    def look(self):
        return self.page.evaluate(LOOK)

    def press(self, control):
        """Like every click and step, it returns what is then on screen."""
        return self.click_first(f'[data-control="{control}"]')

    def click_first(self, selector):
        """Playwright's own click first watches the control for two frames, which takes most of a test's time."""
        middle = not self.activate and self.page.evaluate(
            f"async (css) => (await ({READ})(), ({AIM})(document.querySelector(css)))", selector
        )
        if not middle:
            return self.click(self.page.locator(selector).first)
        self.point(*middle)
        return self._after_a_click()

    def click(self, locator):
        self.page.evaluate(READ)
        (self.activate or Locator.click)(locator)
        return self._after_a_click()

    def _after_a_click(self):
        view = self.page.evaluate(SETTLE_AND_LOOK, IS_SETTLED)
        return self.after_each_click(view) or view

    def reload(self):
        self.page.reload()
        self.settle()

    def state_of(self, card):
        if len(card) == 1:
            return next(key for key, text in self._wording.text.items() if text == card[0])
        levels = (self._wording.dimensions[code].levels for code in self._codes)
        return "".join(str(own.index(line) + 1) for own, line in zip(levels, card, strict=True))

    def offer(self, view=None):
        """Read off the length of life A's bar."""
        view = view or self.look()
        years = round(2 * view["years"] * sum(view["lifeA"])) / 2
        lead = round(view["years"] * view["leadShare"])
        is_lead_time_zero = years == lead == view["years"] / 2
        return "0L" if is_lead_time_zero else f"{(years - lead) / (view['years'] - lead):g}"

    def choose(self, moves, view=None):
        """Stops early if the task ends on an interval. Returns what is then on screen."""
        view = view or self.look()
        self.path = self.path or [self.offer(view)]
        for move in moves:
            if "same" not in (view := self.press(move.lower()))["controls"]:
                break
            self.path.append(self.offer(view))
        return view

    def restart(self):
        self.press("restart")
        self.path = []

    def value(self, moves="", view=None):
        view = view or self.look()
        after = self.choose(moves, view)
        for control in ("same", "confirm"):
            if control in after["controls"]:
                after = self.press(control)
        self.seen.ctto.append((self.state_of(view["cards"][0]), " ".join(self.path)))
        self.path = []
        return after

    def answer_questions(self):
        typed = {"age": "81", "own_vas": "70", "comment": "=1+1, شكرًا", "children": "2"}
        for name, kind in self.look()["inputs"].items():
            if name in OPTIONAL and not self.answers_everything:
                continue
            if kind == "radio":
                self.click_first(f'[name="{name}"]')
            else:
                self.type(name, typed[name])
        return self.press("next")

    def type(self, name, text):
        self.page.locator(f'[name="{name}"]').fill(text)

    def step(self, moves="AB", side="left", view=None):
        """Get past the screen on show."""
        view = view or self.look()
        if view["screen"] == "consent":
            return self.press("yes")
        if view["screen"] == "questions":
            return self.answer_questions()
        if view["screen"] == "ctto":
            return self.value(moves, view)
        if view["screen"] == "ranking":
            while (best := self.page.locator('[data-rank="ranking_place"]')).count():
                self.click(best.last)
        elif view["screen"] == "dce" and self._wording.text["dead_question"] in view["text"]:
            self.click_first('[data-control="left"][data-value="yes"]')
            self.click_first('[data-control="right"][data-value="no"]')
        elif view["screen"] == "dce":
            on_the_left, on_the_right = view["pair"]
            self.press(on_the_left if side == "left" else on_the_right)
            self.seen.dce.append((*map(self.state_of, view["cards"]), side))
        return self.press("next")

    def go_to(self, task):
        view = self.look()
        while view["task"] != task:
            view = self.step(view=view)

    def finish(self, rng=None):
        view = self.look()
        while view["screen"] != "ended":
            if rng:
                moves = "".join(rng.choices("AB", k=rng.randrange(6)))
                view = self.step(moves, rng.choice(["left", "right"]), view)
            else:
                view = self.step(view=view)
        return self.seen

    def go_home(self):
        self.page.evaluate(READ)
        self.page.get_by_role("link", name=self._wording.text["home"]).click()
        expect(self.page.get_by_role("heading", name=gettext("My interviews"))).to_be_visible()
        clock.step(self.page, 1)

    def continue_here(self, respondent):
        self.page.get_by_role("row", name=respondent).get_by_role("button", name="Continue here").click()
        clock.step(self.page, 1)
        self.page.get_by_role("button", name="Continue anyway").click()

    def hand_in(self):
        if self.look()["screen"] not in ("paused", "ended"):
            self.press("pause")
        self.go_home()
        self.wait_until_sent()

    def wait_until_sent(self):
        expect(self.page.get_by_text(gettext("Everything is on the server."))).to_be_visible(timeout=90_000)


class TouchTablet(Tablet):
    """Used by finger, on a clock that moves only when it is stepped."""

    def __init__(self, page, protocol=None, language="en"):
        super().__init__(page, protocol, language)
        self.point, self.last_spot = self.touch, None

    def touch(self, *spot):
        self.last_spot = spot
        self.page.touchscreen.tap(*spot)

    def tap_again(self, after):
        """On the same spot, whatever is there now."""
        clock.step(self.page, after)
        self.page.touchscreen.tap(*self.last_spot)
        self.page.evaluate(SETTLING, IS_SETTLED)

    def tap(self, control, after):
        clock.step(self.page, after)
        self.last_spot = self.page.evaluate(
            f"(css) => ({AIM})(document.querySelector(css))", f'[data-control="{control}"]'
        )
        self.tap_again(0)


class SlowTablet(Tablet):
    """Used by finger, with its processor throttled six times. Touches are stamped with the moment they were made.

    A busy page hears of a touch late, as a real one does, and only the stamp says how soon it followed the last.
    """

    def __init__(self, page, protocol=None, language="en"):
        super().__init__(page, protocol, language)
        self.point = self.touch
        self._device = page.context.new_cdp_session(page)
        self._device.send("Emulation.setCPUThrottlingRate", {"rate": 6})

    def _tap(self, spot, at):
        time.sleep(max(0, at - time.time()))
        for kind, points in (("touchStart", [{"x": spot[0], "y": spot[1]}]), ("touchEnd", [])):
            self._device.send(
                "Input.dispatchTouchEvent", {"type": kind, "touchPoints": points, "timestamp": at}
            )

    def touch(self, *spot):
        self._last_touch = (spot, time.time())
        self._tap(*self._last_touch)

    def tap_again(self, after):
        """On the same spot, so long after the last touch, however late the page hears of it."""
        spot, at = self._last_touch
        self._tap(spot, at + after)

    def touch_on(self, locator):
        clock.step(self.page, 1)
        expect(locator).to_be_enabled()
        self.touch(*locator.evaluate(AIM))


def rows_of(dataset, respondent):
    """One respondent's part of each table."""
    people = dataset["interviews"]
    (code,) = people["interview"][people["respondent"] == respondent]
    return {
        name: table[table["interview"] == code] for name, table in dataset.items() if "interview" in table
    }


def stored(dataset, respondent):
    """What the server holds for a respondent, in the form of `Seen`."""
    ctto, dce, events = itemgetter("ctto", "dce", "events")(rows_of(dataset, respondent))
    assert events["seq"].tolist() == [str(seq) for seq in range(1, len(events) + 1)]
    for task in ctto[ctto["value_low"] == ""].itertuples():
        assert task.value == re.sub("L", "", task.path.split()[-1])
    pairs = dce[["left", "right", "choice"]].itertuples(index=False, name=None)
    return Seen(list(zip(ctto["state"], ctto["path"], strict=True)), list(pairs))


def hand_over_a_file(tablet, managers_page, url):
    with tablet.page.expect_download() as download:
        tablet.page.get_by_role("button", name="Save to a file").click()
    sign_in(managers_page, url, "mia")
    managers_page.goto(f"{url}/studies/one/load-events/")
    managers_page.get_by_label("File saved on the device").set_input_files(download.value.path())
    managers_page.get_by_role("button", name="Load").click()
    expect(managers_page.get_by_text("Loaded 1 interview(s) by ivy")).to_be_visible()
