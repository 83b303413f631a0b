"""A new manager sets up a Polish study, its team works from the list, and a researcher gets weighted data."""

import io
import itertools
import zipfile
from datetime import UTC, datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest
from playwright.sync_api import expect

from fieldwork.protocol.schema import Protocol
from tests.support import clock
from tests.support.installation import PASSWORD
from tests.support.tablet import Tablet, sign_in

REGIONS = """Dolnośląskie Kujawsko-pomorskie Lubelskie Lubuskie Łódzkie Małopolskie Mazowieckie Opolskie Podkarpackie
    Podlaskie Pomorskie Śląskie Świętokrzyskie Warmińsko-mazurskie Wielkopolskie Zachodniopomorskie""".split()  # noqa: SIM905
NEXT_YEAR = datetime.now(UTC).year + 1
AGES = {"18-29": 0.08, "30-39": 0.09, "40-49": 0.1, "50-59": 0.08, "60+": 0.15}
# Made-up shares. Opolskie's gives it a quota of one.
REGION_SHARES = {name: 0.001 if name == "Opolskie" else 0.0666 for name in REGIONS}
TEAM = [f"ankieter{number:02}" for number in range(1, 13)]
# Through the real intake, as the rest of the team would send them.
SIMULATE_THE_REST = """
from tests.support import factories
study = Study.objects.get(slug="pl")
for seed, entry in enumerate(study.sample.order_by("-id")[:120]):
    factories.conducted(study, entry.assigned_to.user, respondent=entry.code, seed=seed)
"""


class Hands:
    """Counts what a person does: a click, a choice from a list, a file chosen, or a box filled in."""

    def __init__(self, page):
        self.page, self.actions = page, 0

    def follow(self, name):
        self.actions += 1
        self.page.get_by_role("link", name=name, exact=True).click()

    def press(self, name):
        self.actions += 1
        self.page.get_by_role("button", name=name, exact=True).click()

    def fill(self, label, text):
        self.actions += 1
        self.page.get_by_label(label, exact=True).fill(text)

    def choose(self, label, option):
        self.actions += 1
        self.page.get_by_label(label).select_option(option)

    def give(self, label, path):
        self.actions += 1
        self.page.get_by_label(label).set_input_files(path)


def shows(page, text):
    expect(page.get_by_text(text).first).to_be_visible()


def write_files(folder):
    rows = [("sex*age", f"{sex}*{ages}", share) for sex in ("female", "male") for ages, share in AGES.items()]
    rows += [("region", name, share) for name, share in REGION_SHARES.items()]
    population = pd.DataFrame(rows, columns=["variable", "category", "share"])
    population.to_csv(folder / "population.csv", index=False, sep=";", decimal=",")
    regions = list(itertools.islice(itertools.cycle(REGIONS), 1500))
    people = {
        "Code": [f"PL{n:04}" for n in range(1500)],
        "Region": regions,
        "Telefon": range(600100200, 600101700),
    }
    pd.DataFrame(people).to_excel(folder / "list.xlsx", index=False)


def translate(path):
    book = openpyxl.load_workbook(path)
    for _, source, text in book.active.iter_rows(min_row=2):
        text.value = source.value if source.value in REGIONS else f"Ż {source.value}"
    book.save(path)


def set_up(hands, folder, audit):
    """Returns the first interviewer's password link."""
    page = hands.page
    hands.follow("New study")
    hands.fill("Title", "Polska 2027")
    hands.fill("Short name", "pl")
    hands.choose("Time zone", "Europe/Warsaw")
    hands.press("Create the study")

    hands.follow("population and quotas")
    hands.give("Population table", folder / "population.csv")
    hands.press("Load the table")
    shows(page, "The study now has 26 quotas.")
    audit()

    hands.follow("Protocol")
    hands.follow("Add a language")
    hands.fill("Code", "pl")
    hands.press("Save")
    shows(page, "Polski (pl) is not in use")
    audit()
    with page.expect_download() as download:
        hands.follow("Download the spreadsheet")
    download.value.save_as(folder / "polski.xlsx")
    translate(folder / "polski.xlsx")
    hands.give("Translated spreadsheet", folder / "polski.xlsx")
    hands.press("Load the spreadsheet")
    shows(page, "Polski is now in use")
    hands.press("Make it the default")

    hands.follow("People")
    hands.follow("Add several people")
    hands.fill("People, one to a line", "\n".join(TEAM))
    hands.press("Add them all")
    expect(page.locator("pre")).to_have_count(12)
    link = page.locator("#link").inner_text()

    hands.follow("Sample")
    hands.give("List of codes", folder / "list.xlsx")
    hands.press("Load the list")
    shows(page, "Not stored, as it could say who someone is: Telefon.")
    hands.press("Share them out evenly")
    shows(page, "Assigned 1,500 codes")
    audit()

    hands.follow("Phase and records")
    hands.press("Start fieldwork")
    shows(page, "The phase is now: fieldwork.")
    return link


def work_offline(tablet, audit):
    page = tablet.page
    shows(page, "My list: 115 of 125 still open")
    tablet.take_stock()
    page.context.set_offline(offline=True)
    page.reload()
    rows = page.locator(".codes li")
    for count, outcome in enumerate(("Refused", "Not eligible", "No contact", "Appointment"), 1):
        code = rows.nth(count - 1).locator("strong").inner_text()
        clock.step(page, 1)
        page.get_by_role("button", name=f"Record an attempt for {code}").click()
        clock.step(page, 1)
        if outcome == "Appointment":
            page.get_by_label("Day and time").fill(f"{NEXT_YEAR}-05-06T14:30")
            audit(page)
        page.get_by_role("button", name=outcome).click()
        shows(page, f"Not yet on the server: {count} attempt")
    page.reload()
    expect(rows.first).to_contain_text(f"Appointment on 6 May {NEXT_YEAR}, 14:30")
    shows(page, "Not yet on the server: 4 attempts.")

    page.get_by_text("Quotas: 25 open, 1 full").click()
    expect(page.locator(".quotas li", has_text="Region: Opolskie")).to_contain_text("Full")
    page.get_by_label("Search my list").fill(" opolskie")
    rows.filter(has=page.get_by_text("Opolskie", exact=True)).first.get_by_role("button", name="Pick").click()
    page.get_by_role("button", name="Start interview").click()
    shows(page, "This quota is full: Region: Opolskie.")
    audit(page)
    clock.step(page, 1)
    page.get_by_role("button", name="Start anyway").click()
    tablet.settle()
    asked = []
    for _ in range(3):
        asked.append(tablet.look()["task"])
        tablet.step()
    assert asked == ["welcome", "background", "question_region"]
    assert tablet.look()["text"].startswith("Ż ")
    tablet.finish()
    tablet.go_home()
    shows(page, "Not yet on the server: 4 attempts and 1 interview")
    page.context.set_offline(offline=False)
    tablet.wait_until_sent()
    shows(page, "My list: 112 of 125 still open")


@pytest.mark.slow
def test_a_study_is_set_up_in_under_60_actions_and_run_through_to_weighted_data(
    site, open_browser, violations, tmp_path
):
    def audit(on=None):
        assert violations(on or page) == []

    write_files(tmp_path)
    page = open_browser()
    sign_in(page, site.url, "mia")
    hands = Hands(page)
    link = set_up(hands, tmp_path, audit)
    assert hands.actions < 60
    protocol = Protocol.model_validate(
        site.python("print(Study.objects.get(slug='pl').current_version.content)")
    )
    assert (next(iter(protocol.languages)), len(protocol.quotas)) == ("pl", 26)

    site.python(SIMULATE_THE_REST)
    device = open_browser(viewport={"width": 768, "height": 1024})
    device.goto(link)
    for box in device.locator("[type=password]").all():
        box.fill(PASSWORD)
    device.locator("main button").click()
    sign_in(device, site.url, TEAM[0])
    work_offline(Tablet(device, protocol, "pl"), audit)

    hands.follow("Set up")
    hands.follow("People")
    expect(page.get_by_role("row", name=f"{TEAM[0]} Linux")).to_contain_text("Nothing")
    hands.follow("Fieldwork")
    hands.follow("Call-backs")
    hands.press("Draw at random")
    call = page.locator(".call-back").first
    call.get_by_label("The interview").select_option("denied")
    call.get_by_role("button", name="Record").click()
    shows(page, "The call is recorded.")
    audit()
    hands.follow("Dashboard")
    shows(page, "1 failed call-back")
    shows(page, "98%response rate; 125 approached")

    site.start("worker")
    hands.follow("Analysis")
    hands.follow("Weights")
    hands.press("Rake the weights")
    shows(page, "The design effect is")
    audit()
    hands.follow("Export the data")
    hands.press("Export")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download pl-cleaned-csv.zip").click()
    with zipfile.ZipFile(download.value.path()) as archive:
        people, flow = (
            pd.read_csv(io.BytesIO(archive.read(f"{name}.csv"))) for name in ("interviews", "flow")
        )
    assert (len(people), flow["people_left"].tolist()[:5]) == (121, [125, 124, 123, 122, 121])
    by_region = people.groupby("region")["weight"].sum() / len(people)
    assert (by_region["opolskie"], by_region["lodzkie"]) == pytest.approx((0.001, 0.0666))
    known = people[people["sex"] != "other"]
    is_older_woman = (known["sex"] == "female") & (known["age"] >= 60)
    assert np.average(is_older_woman, weights=known["weight"]) == pytest.approx(0.15)
