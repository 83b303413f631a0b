"""Arabic, touch, keyboard and WCAG 2.2 AA."""

import pytest
import tomli_w
from playwright.sync_api import expect

from fieldwork.own_language import speaking
from fieldwork.protocol.files import build_protocol
from tests.support.tablet import Tablet, sign_in, stored
from tests.support.variants import EVERY_SCREEN


@pytest.fixture(scope="module")
def protocol(site, tmp_path_factory):
    path = tmp_path_factory.mktemp("protocol") / "all.toml"
    path.write_text(tomli_w.dumps(EVERY_SCREEN))
    site.create_study("all", "--protocol", path)
    # One for each test, since an account keeps the language of its first browser.
    site.add_people("all", amal="interviewer", kit="interviewer")
    return build_protocol(EVERY_SCREEN)


def conduct_and_audit(tablet, respondent, violations):
    """Every different screen is checked once."""
    checked = {}

    def audit(view):
        kind = (
            view["screen"],
            view["task"] if view["screen"] == "questions" else (*view["controls"][:2], len(view["lifeA"])),
        )
        if kind not in checked:
            checked[kind] = violations(tablet.page)

    tablet.after_each_click, tablet.answers_everything = audit, True
    tablet.start(respondent)
    for control in ("script", "pause", "resume"):
        tablet.press(control)
    tablet.go_to("ctto_2")
    tablet.value("AAABBA")
    seen = tablet.finish()
    assert {kind[0] for kind in checked} == {
        "consent",
        "paused",
        "questions",
        "message",
        "ctto",
        "ranking",
        "feedback",
        "dce",
        "ended",
    }
    assert {kind: found for kind, found in checked.items() if found} == {}
    tablet.go_home()
    tablet.wait_until_sent()
    assert violations(tablet.page) == []
    return seen


def inputs_used(data, respondent):
    code = data["interviews"].set_index("respondent").loc[respondent, "interview"]
    return set(
        data["events"]["input"][(data["events"]["interview"] == code) & (data["events"]["kind"] == "choose")]
    )


@pytest.fixture
def arabic_labels():
    with speaking("ar"):
        yield


@pytest.mark.slow
@pytest.mark.usefixtures("arabic_labels")
def test_an_arabic_interview_by_touch_on_a_small_tablet(site, protocol, open_browser, violations):
    page = open_browser(viewport={"width": 768, "height": 1024}, has_touch=True, locale="ar-EG")
    sign_in(page, site.url, "amal")
    tablet = Tablet(page, protocol, "ar")
    tablet.activate = lambda locator: locator.tap()
    seen = conduct_and_audit(tablet, "ARABIC", violations)
    data = site.export("all")
    assert stored(data, "ARABIC") == seen
    assert inputs_used(data, "ARABIC") == {"touch"}

    tablet.after_each_click, tablet.answers_everything = lambda view: None, False
    tablet.start("SIDES")
    tablet.go_to("ctto_1")
    tablet.choose("AB")
    bar, life = (page.locator(part).bounding_box() for part in (".life.a .bar", ".life.a .stretch"))
    assert life["x"] == pytest.approx(bar["x"] + bar["width"] / 2, abs=4)
    assert not any("a" <= letter <= "z" for letter in page.inner_text("body").lower())


def test_an_interview_by_keyboard_alone(site, protocol, open_browser, violations):
    page = open_browser(viewport={"width": 1600, "height": 900})
    sign_in(page, site.url, "kit")

    def tab_to_and_press(locator):
        target = locator.element_handle()
        for _ in range(40):
            if target.evaluate("target => target === document.activeElement"):
                return page.keyboard.press("Space")
            page.keyboard.press("Tab")
        raise AssertionError(f"Tab never reaches {locator}")

    tablet = Tablet(page, protocol)
    tablet.activate = tab_to_and_press
    seen = conduct_and_audit(tablet, "KEYS", violations)
    data = site.export("all")
    assert stored(data, "KEYS") == seen
    assert inputs_used(data, "KEYS") == {"key"}


@pytest.mark.slow
def test_the_managers_pages_and_the_preview(site, open_browser, violations):
    site.run("simulate", "sim", "--interviews", 24, "--interviewers", 2)
    site.add_people("sim", sam="manager")
    page = open_browser(viewport={"width": 768, "height": 1024})
    page.goto(f"{site.url}/accounts/login/")
    found = {"login": violations(page)}
    sign_in(page, site.url, "sam")
    first = site.python("print(Interview.objects.filter(study__slug='sim').first().id)")
    paths = f""". indicators/ interviewers/?name=sim-02 interviews/ interviews/{first}/
        interviewers/evidence/?name=sim-02&batch=1
        interviews/{first}/replay/ reports/ data/ import/ models/ value-sets/ value-sets/spain-2018/?with=canada-2016
        protocol/ protocol/designs/ protocol/edit/quotas/ protocol/languages/ar/ people/ audit/
        protocol/preview/?language=es"""
    charts = {}
    for path in paths.split():
        assert page.goto(f"{site.url}/studies/sim/{path}").ok
        expect(page.locator(".drawing")).to_have_count(0)
        charts[path] = page.locator("figure img").evaluate_all(
            "(images) => Promise.all(images.map((image) => image.decode().then(() => image.src.slice(0, 18))))"
        )
        found[path] = violations(page)
    assert {path: rules for path, rules in found.items() if rules} == {}
    assert {path: len(own) for path, own in charts.items() if own} == {
        ".": 2,
        "indicators/": 12,
        "interviewers/evidence/?name=sim-02&batch=1": 2,
        "interviewers/?name=sim-02": 3,  # one is of an alert
        "value-sets/spain-2018/?with=canada-2016": 4,
    }
    assert {kind for own in charts.values() for kind in own} == {"data:image/svg+xml"}
    while Tablet(page).look()["screen"] != "dce":
        page.get_by_role("button", name="Skip this screen").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("¿Qué estado de salud es mejor?")
    assert site.python("print(Interview.objects.filter(study__slug='sim').count())") == 24
