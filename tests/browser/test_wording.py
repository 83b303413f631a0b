"""Wording a screen beside its preview."""

import re

from playwright.sync_api import expect

from fieldwork.protocol.files import as_content, example
from fieldwork.protocol.translating import StudyLanguage
from fieldwork.protocol.wording_screens import screens_of
from tests.support.tablet import sign_in


def test_what_is_typed_shows_on_the_real_screen_before_it_is_saved(site, open_browser, violations):
    page = open_browser()
    sign_in(page, site.url, "mia")
    page.goto(f"{site.url}/studies/one/protocol/languages/en/")
    assert violations(page) == []
    page.get_by_role("link", name="The question and the two lives").click()
    preview = page.frame_locator("iframe").locator("main")
    expect(preview).to_contain_text("5 years in full health")
    page.get_by_label("Trade-off question").fill("")
    page.keyboard.type("<i>Which", delay=20)
    expect(preview.locator("h1")).to_have_text("<i>Which")
    expect(page.get_by_label("Trade-off question")).to_be_focused()
    assert violations(page) == []
    page.get_by_role("button", name="Save and go on").click()
    expect(page.get_by_role("heading", name="Lengths of life")).to_be_visible()
    expect(preview.locator("h1")).to_have_text("<i>Which")


def test_each_preview_shows_a_text_of_its_own_screen(site, open_browser):
    page = open_browser()
    sign_in(page, site.url, "mia")
    content = as_content(example("standard"))
    spanish = StudyLanguage(content, "es")
    for screen, texts in screens_of(content, spanish.needed, spanish.own):
        if screen.task:
            page.goto(f"{site.url}/studies/one/protocol/languages/es/preview/?screen={screen.name}")
            page.locator("main").wait_for()
            shown = page.locator("body").inner_text()
            pieces = [max(re.split(r"\{\w+\}", spanish.own[text.key]), key=len) for text in texts]
            assert any(len(piece) > 4 and piece in shown for piece in pieces), screen.name
