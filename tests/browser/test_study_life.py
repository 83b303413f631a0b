"""One study through every phase to its deletion, by its manager's pages and on its interviewer's tablet."""

import io
import zipfile

import pandas as pd
import pytest
from playwright.sync_api import expect

from fieldwork.protocol.files import build_protocol
from tests.support import clock
from tests.support.field import SMALL
from tests.support.servers import wait_for
from tests.support.tablet import Tablet, sign_in
from tests.support.traces import files_with

pytestmark = pytest.mark.slow

PROTOCOL = """
[interview]
version = "1.0"
tasks = "ctto"

[design]
ctto = ["21111 55555", "%s"]

[retention]
codes_months = 0
"""
STORED_INTERVIEWS = """async () => {
  const [{ name }] = await indexedDB.databases();
  const done = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
  const database = await done(indexedDB.open(name));
  const held = await done(database.transaction("interviews").objectStore("interviews").getAll());
  database.close();
  return held.filter(({ study }) => study === "life").length;
}"""


def shows(page, text):
    expect(page.get_by_text(text).first).to_be_visible()


class Manager:
    def __init__(self, page, violations):
        self.page, self.violations = page, violations

    def follow(self, *links):
        for name in links:
            self.page.get_by_role("link", name=name, exact=True).first.click()
            self.page.wait_for_load_state()
        assert self.violations(self.page) == []

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def move_on(self, button, phase):
        self.follow("Phase and records")
        self.press(button)
        shows(self.page, f"The phase is now: {phase}.")

    def load_protocol(self, second_block):
        self.follow("Set up", "Load a file")
        file = {"name": "life.toml", "mimeType": "text/plain", "buffer": (PROTOCOL % second_block).encode()}
        self.page.get_by_label("Protocol file").set_input_files(file)
        self.press("Save")

    def exported_interviews(self, button):
        self.press(button)
        with self.page.expect_download() as download:
            self.page.get_by_role("link", name="Download life-").click()
        with zipfile.ZipFile(download.value.path()) as archive:
            return pd.read_csv(io.BytesIO(archive.read("interviews.csv")), dtype=str, na_filter=False)


def interview(tablet, code, training=False):
    tablet.start(code, training, study="A life")
    tablet.finish()
    tablet.go_home()


def panel_of(tablet):
    return tablet.page.locator("section", has=tablet.page.get_by_role("heading", name="A life", exact=True))


def set_up(manager):
    page = manager.page
    manager.follow("New study")
    page.get_by_label("Title").fill("A life")
    page.get_by_label("Short name").fill("life")
    manager.press("Create the study")
    manager.load_protocol("11121 44444")
    manager.follow("People")
    page.get_by_label("Username", exact=True).fill("ivy")
    page.get_by_label("They already sign in").check()
    manager.press("Add")
    manager.follow("Ethics")
    manager.press("Make the ethics pack")
    expect(page.get_by_role("link", name="data-protection.pdf")).to_be_visible(timeout=90_000)


def test_a_study_from_set_up_to_deletion(site, open_browser, violations):
    site.start("worker")
    page = open_browser(viewport={"width": 768, "height": 1024})
    sign_in(page, site.url, "mia")
    manager = Manager(page, violations)
    set_up(manager)
    tablet = Tablet(open_browser(), build_protocol(SMALL))
    sign_in(tablet.page, site.url, "ivy")
    shows(tablet.page, "only training interviews can be started")
    interview(tablet, "TRAINEE", training=True)

    manager.move_on("Start the pilot", "pilot")
    tablet.page.reload()
    shows(tablet.page, "This study is in its pilot.")
    interview(tablet, "PILOTED")
    tablet.wait_until_sent()
    manager.load_protocol("12111 33333")
    shows(page, "Changed: Designs")

    manager.move_on("Start fieldwork", "fieldwork")
    tablet.page.reload()
    clock.step(tablet.page, 1)
    panel_of(tablet).get_by_role("button", name="Take 5 more").click()
    shows(tablet.page, "Ready to work offline")
    interview(tablet, "COUNTED")
    tablet.wait_until_sent()
    manager.load_protocol("11121 44444")
    shows(page, "these parts of the protocol cannot change")

    tablet.page.context.set_offline(offline=True)
    manager.move_on("Pause", "paused")
    interview(tablet, "UNAWARE")
    tablet.page.context.set_offline(offline=False)
    tablet.wait_until_sent()
    tablet.page.reload()
    shows(tablet.page, "This study is paused.")
    expect(panel_of(tablet).get_by_role("button", name="Start interview")).to_have_count(0)
    manager.move_on("Resume", "fieldwork")
    manager.move_on("Close the study", "closed")
    manager.follow("Analysis")
    cleaned = manager.exported_interviews("Export")
    assert cleaned[["respondent", "begun_after_stop"]].to_numpy().tolist() == [
        ["COUNTED", ""],
        ["UNAWARE", "paused"],
    ]

    manager.follow("Phase and records")
    page.get_by_label("a manager cannot undo this").check()
    manager.press("Archive the study")
    manager.follow("Set up", "Sample")
    expect(page.get_by_role("button", name="Load the list")).to_be_disabled()
    manager.follow("Phase and records", "Retention")
    page.get_by_text("Erase respondents' codes", exact=True).click()
    shows(page, "Nobody can then be found by their code")
    page.locator("#confirm-codes").fill("erase")
    manager.press("Erase respondents' codes for good")
    shows(page, "Erased on")
    assert files_with("COUNTED", site.home) == []

    manager.follow("Delete the study…")
    expect(page.get_by_role("row", name="ivy")).to_contain_text("4")
    whole = manager.exported_interviews("Make a full export")
    assert whole["study_phase"].tolist() == ["set_up", "pilot", "fieldwork", "fieldwork"]
    manager.follow("Phase and records", "Delete the study…")
    page.get_by_label("Type the study's short name").fill("life")
    manager.press("Delete the study for good")
    expect(page.get_by_role("heading", name="Studies")).to_be_visible()
    assert site.python("print(Study.with_stages.count() - 1 + Interview.objects.count())") == 0
    assert list((site.home / "files").rglob("*.*")) == []

    assert tablet.page.evaluate(STORED_INTERVIEWS) > 0
    tablet.page.reload()
    expect(panel_of(tablet)).to_have_count(0)
    wait_for(lambda: tablet.page.evaluate(STORED_INTERVIEWS) == 0, "the tablet to erase its stock")
