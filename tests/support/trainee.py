"""A trainee at a real browser, who knows only what the script and the simulated respondent say on the screen."""

from playwright.sync_api import expect

from tests.support import clock
from tests.support.tablet import Tablet

BESIDE = """() => {
  const texts = (selector) => [...document.querySelectorAll(selector)].map((part) => part.textContent);
  return { spoken: texts(".companion .spoken").join(), press: texts(".companion .press").join(), says: texts(".says") };
}"""
WORDS_PER_SECOND = 2.5  # read aloud at an easy pace


class Trainee(Tablet):
    def __init__(self, page, protocol=None):
        super().__init__(page, protocol)
        self.reads_aloud = True
        self.follows_the_demonstration = True
        self.mishears = set()  # the tasks in which they end at once, whatever is said

    def practise(self, respondent):
        self.page.get_by_label("Simulated respondent").select_option(label=respondent)
        clock.step(self.page, 1)
        self.page.get_by_role("button", name="Start practising").click()
        self.settle()

    def conduct(self):
        view = self.look()
        while view["screen"] != "ended":
            beside = self.page.evaluate(BESIDE)
            if self.reads_aloud:
                clock.step(self.page, len(beside["spoken"].split()) / WORDS_PER_SECOND)
            view = getattr(self, f"_on_{view['screen']}")(view, beside)

    def open_feedback(self):
        clock.step(self.page, 1)
        self.page.get_by_role("link", name="See my feedback").click()
        expect(self.page.get_by_role("heading", name="Your training interview")).to_be_visible()

    def leave_feedback(self):
        clock.step(self.page, 1)
        self.page.get_by_role("link", name="Back to my interviews").click()
        expect(self.page.get_by_role("heading", name="My interviews")).to_be_visible()

    def _on_consent(self, view, beside):
        return self.press("yes")

    def _on_message(self, view, beside):
        return self.press("next")

    def _on_questions(self, view, beside):
        for place, line in enumerate(beside["says"]):
            question = self.page.locator("fieldset.question").nth(place)
            answer = line.rpartition(" — ")[2]
            if question.get_by_role("radio").count():
                self.click(question.get_by_role("radio", name=answer, exact=True))
            elif answer.isdecimal():
                question.locator("input.number").fill(answer)
        return self.press("next")

    def _on_ctto(self, view, beside):
        if "confirm" in view["controls"]:
            return self.press("confirm")
        is_demonstrating = bool(beside["press"])
        if view["task"] in self.mishears or (is_demonstrating and not self.follows_the_demonstration):
            return self.press("same")
        if is_demonstrating:
            return self.click(self.page.get_by_role("button", name=beside["press"], exact=True))
        meant = beside["says"][0].rpartition("No.")[2]
        return self.press("a" if "Life A" in meant else "b" if "Life B" in meant else "same")

    def _card(self, line):
        sentences = line.partition(": ")[2].removesuffix(".").split("; ")
        card = self.page.locator(".card")
        for sentence in sentences:
            card = card.filter(has=self.page.get_by_text(sentence, exact=True))
        return card

    def _on_feedback(self, view, beside):
        for line in beside["says"]:
            if "wrong place" in line:
                self.click(self._card(line).get_by_role("button"))
        return self.press("next")

    def _on_ranking(self, view, beside):
        if "looks right" in beside["says"][0]:
            return self.press("next")
        return self.click(self._card(beside["says"][0]).get_by_role("button", name="Best of the rest"))

    def _on_dce(self, view, beside):
        for line in beside["says"]:
            side = "left" if "State A" in line else "right"
            if "dead" in line:
                answer = "no" if " not " in line else "yes"
                self.click_first(f'[data-control="{side}"][data-value="{answer}"]')
            else:
                self.press(side)
        return self.press("next")
