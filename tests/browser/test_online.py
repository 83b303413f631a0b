"""Someone alone on a 360 px phone, from a panel's link and back."""

import re
from urllib.parse import quote

import pytest
import tomli_w
from playwright.sync_api import expect

from fieldwork.protocol.files import build_protocol
from tests.support import clock
from tests.support.panel import PHONE, Phone, mock_panel
from tests.support.tablet import sign_in
from tests.support.variants import OWN_QUESTIONS, SELF_COMPLETED

CONTENT = SELF_COMPLETED | {
    "quotas": [{"name": "Very old", "age_min": 90, "target": 1}],
    "cleaning": {"rules": ["speeder", "failed_dominance"]},
    "qc": {"speeder_seconds": 1},
}
EVERYTHING = SELF_COMPLETED | OWN_QUESTIONS
EVERYTHING["interview"] = SELF_COMPLETED["interview"] | {
    "dominance_checks": 0,
    "ranking": "rank",
    "dce_dead": True,
}
EVERYTHING["ethics"] = dict.fromkeys(["institution", "contact", "approval"], "The test's own")
EVERYTHING["retention"] = {"study_months": 12}


@pytest.fixture(scope="module")
def panel(site, tmp_path_factory):
    with mock_panel() as panel:
        studies = {"panel": CONTENT | {"online": panel.online}, "open": CONTENT, "all": EVERYTHING}
        for slug, content in studies.items():
            path = tmp_path_factory.mktemp("protocol") / "online.toml"
            path.write_text(tomli_w.dumps(content))
            site.create_study(slug, "--protocol", path)
        site.add_people("panel open", max="manager")
        yield panel


@pytest.fixture
def phone(site, panel, open_browser):
    def opening(path, content=CONTENT, language="en", script="", **options):
        page = open_browser(**PHONE | options)
        clock.stop_the_clock(page)
        page.add_init_script(script)
        return Phone(page, build_protocol(content), language).open(site.url + path)

    return opening


def stored(site, respondent):
    tables = site.export("panel")
    (row,) = tables["interviews"].query("respondent == @respondent").to_dict("records")
    return row, tables["dce"][tables["dce"]["interview"] == row["interview"]]


def test_each_of_the_four_outcomes_goes_back_to_the_panel(site, panel, phone):
    odd = "a b&outcome=complete#<i>"
    people = [("first", "95", True), ("second", "96", True), (odd, "15", True), ("careless", "40", False)]
    last_words = []
    for name, age, is_careful in people:
        respondent = phone(f"/take/panel/?psid={quote(name)}")
        respondent.age, respondent.is_careful = age, is_careful
        last_words.append(respondent.go_to_the_end()["text"])
        if name == "first":
            seen = respondent.seen.dce
        respondent.go_back_to_the_panel()
    assert panel.returned[-4:] == [
        ("complete", "first", None),
        ("quota_full", "second", None),
        ("screened_out", odd, None),
        ("failed", "careless", None),
    ]
    expected = ["last question", "already have enough", "different group", "last question"]
    assert all(words in text for words, text in zip(expected, last_words, strict=True))
    row, choices = stored(site, "first")
    assert (row["status"], row["device_kind"], row["age"]) == ("complete", "phone", "95")
    assert list(choices[["left", "right", "choice"]].itertuples(index=False, name=None)) == seen


def test_nothing_is_lost_to_a_dropped_connection_a_closed_page_or_another_device(site, phone):
    first = phone("/take/panel/?psid=roaming")
    first.go_to("dce_0")
    first.page.route("**/events", lambda route: route.abort())
    first.go_to("dce_3")
    first.page.reload()  # the server has not heard of the last three
    assert first.wait_for_the_server()["task"] == "dce_3"
    first.page.unroute("**/events")
    with first.page.expect_response("**/events"):
        first.page.evaluate("dispatchEvent(new Event('online'))")

    second = phone("/take/panel/?psid=roaming")
    assert second.step()["task"] == "dce_3"
    clock.step(second.page, 5)
    with second.page.expect_response(lambda reply: "dce_5" in (reply.request.post_data or "")):
        second.go_to("dce_5")
    second_seen = list(second.seen.dce)
    first.step()  # on a screen that is long past
    expect(first.page.get_by_text("You went on with this survey somewhere else")).to_be_visible()
    assert first.wait_for_the_server()["task"] == "dce_5"

    first.page.context.set_offline(True)
    first.is_offline = True
    first.go_to_the_end()
    expect(first.page.get_by_text("Nothing is lost")).to_be_visible()
    first.page.context.set_offline(False)
    expect(first.page.get_by_role("link", name="Finish and go back")).to_be_visible()
    row, choices = stored(site, "roaming")
    answered = [*first.seen.dce[:3], *second_seen, first.seen.dce[-1]]
    assert list(choices[["left", "right", "choice"]].itertuples(index=False, name=None)) == answered
    assert row["online_outcome"] == "complete"
    third = phone("/take/panel/?psid=roaming")
    assert "Finish and go back" in third.step()["text"]
    assert third.page.locator(".code").count() == 0
    assert "dce_1" not in first.page.evaluate("JSON.stringify(localStorage)")


def test_an_open_link_in_arabic_goes_on_elsewhere_and_ends_with_a_code_that_withdraws(
    site, phone, violations
):
    blocked = "Object.defineProperty(window, 'localStorage', { get() { throw new Error('Blocked'); } });"
    first = phone("/take/open/", language="ar", locale="ar-EG", script=blocked)
    first.go_to("own_sc")
    first.press("later")
    own_link = first.page.locator(".own-link").inner_text()
    assert violations(first.page) == []
    assert "#" not in first.page.url

    second = phone(own_link.removeprefix(site.url), language="ar")
    assert (second.look()["task"], second.page.url) == ("own_sc", f"{site.url}/take/open/")
    second.go_to_the_end()
    code = second.page.locator(".code").inner_text()
    assert site.export("open")["interviews"]["language"].tolist() == ["ar"]

    with second.page.context.expect_page() as opened:
        second.page.locator(".withdrawal a").click()
    page = opened.value
    for typed, answer in (("AAAA", ".bad"), (code.lower().replace("-", " "), ".good")):
        page.locator("#code").fill(typed)
        page.keyboard.press("Enter")
        expect(page.locator(answer)).to_be_visible()
        assert violations(page) == []
    tables = site.export("open")
    assert (tables["interviews"]["status"].tolist(), len(tables["events"])) == (["withdrawn"], 0)
    second.page.reload()
    expect(second.page.get_by_text("لم تعد إجاباتك السابقة محفوظة")).to_be_visible()


def test_every_screen_passes_axe_and_is_answered_by_keyboard_with_nothing_of_the_interviewers(
    phone, violations
):
    respondent = phone("/take/all/", EVERYTHING)
    page, found = respondent.page, {}

    def by_keyboard(control):
        for _ in range(60):
            if control.evaluate("(control) => control === document.activeElement"):
                return page.keyboard.press("Space")
            page.keyboard.press("Tab")
        raise AssertionError("Tab never reaches it")

    def check(view):
        name = re.sub(r"own_\w\w$|dce_[1-9]", "task", view.get("task") or view["text"][:9])
        if name not in found:
            found[name] = violations(page)
            assert page.evaluate("document.activeElement.tagName") == "H1" or len(found) == 1
            assert not re.search("Script|Pause|[Ii]nterviewer|Training", page.inner_text("body"))

    page.get_by_text("More about this study").click()
    expect(page.get_by_text("We do not store your internet address")).to_be_visible()
    check(respondent.look())
    respondent.activate, respondent.after_each_click = by_keyboard, check
    respondent.answer_questions = lambda: _first_options(respondent)
    respondent.go_to_the_end()
    assert {"welcome", "question_what", "ranking", "dce_0", "Thank you"} <= set(found)
    assert {name: faults for name, faults in found.items() if faults} == {}


def _first_options(respondent):
    for name, kind in respondent.look()["inputs"].items():
        if kind in ("radio", "checkbox"):
            respondent.click_first(f'[name="{name}"]')
        else:
            respondent.page.locator(f'[name="{name}"]').focus()
            respondent.page.keyboard.type("40")
    return respondent.press("next")


def test_the_way_to_the_consent_screen_takes_under_250_kb(site, panel, open_browser):
    page, sizes = open_browser(**PHONE), {}
    page.on("requestfinished", lambda request: sizes.update({request.url: request}))
    Phone(page, build_protocol(CONTENT)).open(f"{site.url}/take/panel/?psid=light").go_to("welcome")
    total = sum(
        len(request.response().body()) + request.sizes()["responseHeadersSize"] for request in sizes.values()
    )
    assert 50_000 < total < 250_000  # before compression
    assert all(address.startswith(site.url) for address in sizes)
    assert not any(re.search("/home/|/training/|toolbar|/api/", address) for address in sizes)


def test_a_manager_tests_the_link_without_making_data_and_sees_the_funnel(
    site, panel, phone, open_browser, violations
):
    rows = (
        "counts = [model.objects.count() for model in (Interview, LoggedEvent, Visit)]\n"
        "print(counts + [row.count for row in LinkOpenings.objects.all()])"
    )
    page = open_browser()
    sign_in(page, site.url, "max")
    page.goto(f"{site.url}/studies/panel/online/")
    assert violations(page) == []
    link = page.get_by_role("link", name="Test the link").get_attribute("href")
    page.get_by_role("button", name="Pause the link").click()
    expect(page.get_by_text("The link is paused.")).to_be_visible()
    before = site.python(rows)

    tester = phone(link.removeprefix(site.url))
    expect(tester.page.get_by_text("This is a test. Nothing is stored.")).to_be_visible()
    tester.go_to_the_end()
    tester.go_back_to_the_panel()
    assert panel.returned[-1][:2] == ("complete", "TEST")
    assert "not open at the moment" in phone("/take/panel/?psid=late").look()["text"]
    assert "link is not complete" in phone("/take/panel/").look()["text"]
    assert site.python(rows) == before

    page.get_by_role("button", name="Open the link again").click()
    page.get_by_role("link", name="Panel and screening").click()
    assert violations(page) == []


def test_a_preview_passes_the_gate_by_itself(site, panel, open_browser):
    page = open_browser(**PHONE)
    sign_in(page, site.url, "max")
    respondent = Phone(page, build_protocol(CONTENT)).open(f"{site.url}/studies/open/protocol/preview/")
    respondent.step()
    respondent.step()
    expect(page.locator("main")).to_have_attribute("data-task", "own_mo")


def test_two_tabs_on_an_open_link_are_one_interview(site, phone):
    first = phone("/take/all/", EVERYTHING)
    second = Phone(first.page.context.new_page(), build_protocol(EVERYTHING)).open(first.page.url)
    first.go_to("background")
    assert second.step()["task"] == "background"
