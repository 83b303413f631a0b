import re

import pytest
from playwright.sync_api import expect

from tests.support.tablet import Tablet, sign_in

CONSENT = "Zgoda uczestnika. " * 500 + "\n\nKoniec."
IS_BACK = "What you entered here is back"


def paste(box, text):
    """Unlike `fill`, it is cut by a `maxlength`."""
    box.fill("")
    box.page.keyboard.insert_text(text)


def test_text_outlives_leaving_the_page_and_an_expired_login_until_it_is_saved(site, open_browser):
    page, asked = open_browser(), []
    page.on("dialog", lambda dialog: (asked.append(dialog.type), dialog.accept()))
    sign_in(page, site.url, "mia")
    address = f"{site.url}/studies/one/protocol/languages/en/?screen=welcome"
    page.goto(address)
    box = page.get_by_label("Welcome body")
    box.click()
    paste(box, CONSENT)
    page.get_by_role("link", name="Fieldwork").click()
    expect(page.get_by_role("heading", name="Dashboard")).to_be_visible()
    assert asked == ["beforeunload"]

    page.goto(address)
    expect(box).to_have_value(CONSENT)
    page.context.clear_cookies(name="sessionid")
    page.get_by_role("button", name="Save", exact=True).click()
    page.get_by_label("Username").wait_for()
    sign_in(page, site.url, "mia")
    page.goto(address)
    expect(page.get_by_text(IS_BACK)).to_be_visible()
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_text("Saved.")).to_be_visible()
    assert (
        site.python("print(json.dumps(Study.objects.get().protocol.languages['en'].text['welcome_body']))")
        == CONSENT
    )
    assert page.evaluate("sessionStorage.length") == 0


def test_a_reason_that_is_refused_comes_back_and_can_be_discarded(site, open_browser):
    tablet = Tablet(open_browser())
    sign_in(tablet.page, site.url, "ivy")
    paste(tablet.page.get_by_label("Respondent's code"), "R" * 101)
    assert "up to 100 characters" in tablet.page.get_by_label("Respondent's code").evaluate(
        "box => box.validationMessage"
    )
    tablet.start("R1")
    tablet.hand_in()
    page = open_browser()
    sign_in(page, site.url, "mia")
    page.goto(f"{site.url}/studies/one/interviews/1/")
    paste(page.get_by_label("Reason"), "x" * 1001)
    page.get_by_role("button", name="Exclude").click()
    expect(page.get_by_text("up to 1,000 characters")).to_be_visible()
    expect(page.get_by_label("Reason")).to_have_value("x" * 1001)
    page.get_by_role("button", name="Discard it").click()
    expect(page.get_by_label("Reason")).to_have_value("")
    page.get_by_label("Reason").fill("A test")
    page.get_by_role("button", name="Exclude").click()
    expect(page.get_by_role("button", name="Restore")).to_be_visible()
    expect(page.get_by_label("Reason")).to_have_value("")


def test_a_refused_form_keeps_all_its_text_through_a_second_edit(site, open_browser):
    page = open_browser()
    sign_in(page, site.url, "mia")
    address = f"{site.url}/studies/one/protocol/details/"
    page.goto(address)
    paste(page.get_by_label("Title"), "T" * 121)
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("at most 120 characters")).to_be_visible()
    page.wait_for_load_state()
    page.get_by_label("Lowest age").fill("18")
    page.goto(address)
    expect(page.get_by_label("Title")).to_have_value("T" * 121)
    expect(page.get_by_label("Lowest age")).to_have_value("18")


def test_what_is_typed_before_the_script_arrives_is_kept_and_not_overwritten(site, open_browser):
    page, held = open_browser(), []
    page.on("dialog", lambda dialog: dialog.accept())
    sign_in(page, site.url, "mia")
    address = f"{site.url}/studies/one/protocol/details/"
    page.goto(address)
    page.get_by_label("Title").fill("Typed at first")
    page.get_by_label("Lowest age").fill("18")
    page.goto(site.url)

    page.route("**/forms.js", lambda route: held.append(route))
    with page.expect_request("**/forms.js"):
        page.goto(address, wait_until="commit")
    page.get_by_label("Title").fill("Typed early")
    held[0].continue_()
    page.wait_for_load_state()
    page.unroute("**/forms.js")
    expect(page.get_by_label("Title")).to_have_value("Typed early")

    page.goto(site.url)
    page.goto(address)
    expect(page.get_by_label("Title")).to_have_value("Typed early")
    expect(page.get_by_label("Lowest age")).to_have_value("18")


def test_a_second_click_does_not_cost_the_page_of_links(site, open_browser):
    page, sent = open_browser(), []
    sign_in(page, site.url, "mia")
    page.goto(f"{site.url}/studies/one/people/several/")
    page.on("request", lambda request: request.method == "POST" and sent.append(request))
    page.get_by_label("People, one to a line").fill("anna\nbartek")
    page.route("**/several/", lambda route: (page.wait_for_timeout(400), route.continue_()))
    page.get_by_role("button", name="Add them all").evaluate(
        "add => { add.click(); setTimeout(() => add.click(), 100); }"
    )
    expect(page.locator("pre")).to_have_count(2)
    assert len(sent) == 1


@pytest.mark.parametrize(
    ("address", "label", "mine", "theirs", "other_label"),
    [
        ("languages/en/?screen=welcome", "Welcome body", "Mine.", "Theirs.", "Welcome title"),
        ("quotas/", "Women, any years", "400", "500", "Men, any years"),
        ("edit/questions/", "Name", "mine", "theirs", None),
    ],
    ids=["wording", "quotas", "questions"],
)
def test_restored_typing_never_overwrites_what_another_tab_saved_since(
    site, open_browser, address, label, mine, theirs, other_label
):
    page = open_browser()
    page.on("dialog", lambda dialog: dialog.accept())
    sign_in(page, site.url, "mia")
    address = f"{site.url}/studies/one/protocol/{address}"
    page.goto(address)
    box = page.get_by_label(label, exact=True).first
    box.fill(mine)
    if other_label:
        page.get_by_label(other_label, exact=True).fill("7")
    page.goto(site.url)

    other_tab = page.context.new_page()
    other_tab.goto(address)
    other_tab.get_by_label(label, exact=True).first.fill(theirs)
    if address.endswith("questions/"):
        other_tab.get_by_label("Answered with").first.select_option("text")
    other_tab.get_by_role("button", name="Save", exact=True).click()
    expect(other_tab.get_by_text(re.compile("Saved|kept as a draft"))).to_be_visible()

    page.go_back()
    expect(box).to_have_value(theirs)
    page.goto(address)
    expect(box).to_have_value(theirs)
    expect(page.get_by_role("status").filter(has_text="saved elsewhere")).to_contain_text(f"{label}: {mine}")
    if other_label:
        expect(page.get_by_label(other_label, exact=True)).to_have_value("7")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_text(re.compile("Saved|kept as a draft"))).to_be_visible()
    page.wait_for_load_state()
    page.goto(address)
    expect(box).to_have_value(theirs)
    expect(page.locator(".restoring")).to_have_count(0)
