"""Two studies of one's own, from New study to their reports, by the pages alone. Every click and entry is counted."""

import io
import tomllib
import zipfile

import openpyxl
import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.support import factories
from tests.support.instruments import NINE
from tests.support.tablet import sign_in

pytestmark = pytest.mark.slow

MOST_ACTIONS = 40
LONG_MS = 180_000
FOR_A_CHILD = "Which life is better for a child of ten?"


class Researcher:
    def __init__(self, page, violations):
        self.page, self._violations, self.actions = page, violations, 0

    def _act(self, action):
        self.actions += 1
        action()
        self.page.wait_for_load_state()

    def follow(self, *names):
        for name in names:
            self.page.get_by_role("link", name=name, exact=True).first.wait_for(timeout=LONG_MS)
            self._act(self.page.get_by_role("link", name=name, exact=True).first.click)
            assert self._violations(self.page) == []

    def press(self, name):
        self._act(self.page.get_by_role("button", name=name, exact=True).click)

    def enter(self, label, given, row=0):
        field = self.page.get_by_label(label, exact=True).nth(row)
        is_a_list = field.evaluate("field => field.tagName") == "SELECT"
        self._act(lambda: field.select_option(label=given) if is_a_list else field.fill(given))

    def choose_file(self, label, name, content):
        file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
        self._act(lambda: self.page.get_by_label(label, exact=True).set_input_files(file))

    def download(self, name):
        link = self.page.get_by_role("link", name=name).first
        link.wait_for(timeout=LONG_MS)
        with self.page.expect_download() as download:
            link.click()
        return download.value.path().read_bytes()

    def start(self, slug, start_from):
        self.follow("New study")
        self.enter("Title", slug.title())
        self.enter("Short name", slug)
        self.enter("Start from", start_from)
        self.press("Create the study")

    def reports(self):
        """From the page of a simulation: the QC report's text, the export's tables, and the study report's files."""
        self.follow("Make a QC report")
        self.press("Make the report")
        qc = " ".join(factories.pdf_pages(self.download("Download the report")))
        self.follow("Analysis")
        self.press("Export")
        with zipfile.ZipFile(io.BytesIO(self.download("Download "))) as archive:
            export = {
                name: pd.read_csv(archive.open(f"{name}.csv"), dtype=str) for name in ("interviews", "ctto")
            }
        self.page.goto(self.page.url.partition("/jobs/")[0] + "/models/report/")
        self.press("Make the report")
        text = " ".join(factories.pdf_pages(self.download("Download the PDF")))
        return qc, export, text


@pytest.fixture(scope="module")
def workers(site):
    site.start("worker")


@pytest.fixture
def researcher(site, workers, open_browser, violations):
    page = open_browser()
    sign_in(page, site.url, "mia")
    return Researcher(page, violations)


def as_workbook(instrument):
    book = openpyxl.Workbook()
    book.active.append(["Our wellbeing instrument"])
    book.active.append(["Dimension", *(f"Level {level}" for level in range(1, 6))])
    for name, levels in instrument.items():
        book.active.append([name, *levels])
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def fitted(site, tmp_path, study, *flags):
    site.run("fit", study, "--censor", "--tables-only", *flags, "--out", tmp_path)
    return {path.stem: pd.read_csv(path) for path in tmp_path.glob("*.csv")}


def test_nine_dimensions_from_a_spreadsheet(site, researcher, violations, tmp_path):
    researcher.start("nine", "My own instrument")
    researcher.enter("Name of the instrument", "Wellbeing-9")
    researcher.choose_file("Spreadsheet", "ours.xlsx", as_workbook(NINE))
    researcher.press("Load")
    expect(researcher.page.get_by_role("status")).to_contain_text("15 blocks of 10 states")
    assert violations(researcher.page) == []
    researcher.press("Save it, and make these")
    researcher.follow("Review the designs")
    expect(researcher.page.locator(".spread circle")).to_have_count(150)
    researcher.follow("Protocol", "Simulate")
    researcher.enter("Interviews", "300")
    researcher.press("Simulate")
    assert researcher.actions < MOST_ACTIONS

    qc, export, text = researcher.reports()
    assert export["ctto"]["state"].str.len().eq(9).all()
    assert "Wellbeing-9 describes health in 9 dimensions: Seeing (SE, 5 levels)" in text
    assert not any(untrue in qc + text for untrue in (" 55555 ", "five dimensions", "EQ-5D"))

    # The simulator's nine worst levels add up to 2.44, and it scales them by 5/9.
    truth = 1 - 2.44 * 5 / 9
    tables = fitted(site, tmp_path, "nine-simulated-1", "--heteroscedastic")
    worst_levels = [
        f"{code.upper()}5" for code in tomllib.loads((tmp_path / "value-set.toml").read_text())["levels"]
    ]
    worst = 1 - tables["coefficients"].set_index("term")["estimate"][worst_levels].sum()
    se = tables["covariance"].set_index("term").loc[worst_levels, worst_levels].to_numpy().sum() ** 0.5
    print(f"{researcher.actions} actions in all; worst state {worst:.3f} ({se:.3f}) against {truth:.3f}")
    assert abs(worst - truth) < 3 * se


def test_ten_years_against_twenty_with_other_wording(site, researcher, tmp_path):
    page = researcher.page
    researcher.start("years", "EQ-5D-5L, standard protocol")
    researcher.follow("Set up", "Edit the arms")
    researcher.enter("Name", "ten")
    researcher.enter("Name", "twenty", row=1)
    researcher.enter("Years in the state", "20 years", row=1)
    researcher.press("Save")
    expect(page.get_by_text("each of two arms needs")).to_contain_text("216 people")
    for language, question in (("English", FOR_A_CHILD), ("Español", "¿Para un niño?"), ("العربية", "لطفل؟")):
        researcher.follow(f"Wording in {language} of twenty", "The question and the two lives")
        researcher.enter("Trade-off question", question)
        researcher.press("Save")
        researcher.follow("Protocol", "Edit the arms")
    researcher.follow("Protocol")
    expect(page.locator(".notice.warning")).to_have_count(0)
    researcher.follow("Simulate")
    researcher.enter("Interviews", "400")
    researcher.enter("Difference to plant in twenty", "0.1")
    researcher.press("Simulate")
    assert researcher.actions < MOST_ACTIONS
    set_up_in = researcher.actions

    qc, export, text = researcher.reports()
    assert export["interviews"]["arm"].value_counts().to_dict() == {"ten": 200, "twenty": 200}
    for report in (qc, text):
        assert "The difference between the arms" in report
        assert (
            "pools the arms ten and twenty, which differ in the years in the state and the wording" in report
        )
    assert "people compared 20 years in a state" in text
    assert FOR_A_CHILD in text

    tables = fitted(site, tmp_path, "years-simulated-1", "--heteroscedastic", "--subgroups", "arm")
    found = tables["arm-differences"].iloc[0]
    worst = tables["subgroups"].query("group == 'ten' and term == 'WORST_VALUE'").iloc[0]
    print(f"{set_up_in} actions; difference {found.difference:.3f} ({found.se:.3f})")
    print(f"Worst state {worst.estimate:.3f} ({worst.se:.3f})")
    assert abs(found["difference"] - 0.1) < 3 * found["se"]
    assert found["low"] > 0
    assert f"was {found['difference']:.3f} (95% interval {found['low']:.3f} to" in text
    assert abs(worst["estimate"] - -0.4) < 3 * worst["se"]

    page.goto(f"{site.url}/studies/years/protocol/preview/?arm=twenty")
    while not page.locator("main.ctto").count():
        page.get_by_role("button", name="Skip this screen").click()
    expect(page.locator("main")).to_contain_text(FOR_A_CHILD)
    expect(page.locator("main")).to_contain_text("20 years like this")
