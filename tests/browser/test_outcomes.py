import pytest
from playwright.sync_api import expect

from tests.support.tablet import sign_in

WIDE = "Nr;Treatment;eq_start;eq_end\n" + "".join(
    f"{n};{'Drug' if n % 2 else 'Usual'};0,{50 + n};{'-99' if n == 0 else f'0,{50 + n + n % 2 * 20}'}\n"
    for n in range(12)
)


@pytest.mark.slow
def test_a_researcher_gets_qalys_from_a_wide_file(installation, open_browser, violations):
    site = installation
    site.create_study("trial")
    site.add_people("trial", rae="researcher")
    site.serve()
    page = open_browser(viewport={"width": 768, "height": 1024})
    sign_in(page, site.url, "rae")
    page.goto(f"{site.url}/studies/trial/outcomes/")
    found = [violations(page)]
    page.get_by_label("File", exact=True).set_input_files(
        {"name": "trial.csv", "mimeType": "text/csv", "buffer": WIDE.encode()}
    )
    page.get_by_role("button", name="Upload and preview").click()
    expect(page.get_by_role("alert")).to_contain_text("If each visit has its own columns")
    page.get_by_label("Person").select_option("Nr")
    page.get_by_label("Columns of the visits").fill("eq_start=0, eq_end=12")
    page.get_by_label("Unit of time").select_option("Months")
    page.get_by_label("Arm to compare with").fill("usual")
    page.get_by_role("button", name="Read it again").click()
    expect(page.get_by_role("alert")).to_contain_text("row 2, column eq_end: '-99' is not a utility")
    page.get_by_label("Codes that mean missing").fill("-99")
    page.get_by_role("button", name="Read it again").click()
    expect(page.get_by_text("The planned visits are at 0 and 12 months")).to_be_visible()
    found.append(violations(page))
    page.get_by_role("button", name="Run").click()
    expect(page.get_by_role("row", name="AUC Yes Drug Usual 11 0.100")).to_be_visible(timeout=60_000)
    expect(page.get_by_role("img", name="Plot: QALYs")).to_be_visible()
    assert not any([*found, violations(page)])
    page.get_by_role("link", name="Change the settings").click()
    expect(page.get_by_label("Codes that mean missing")).to_have_value("-99")
