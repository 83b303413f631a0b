"""The interviewer's own page: the list, the quota boxes, its links, and what it says of the device."""

import itertools

import pytest
from playwright.sync_api import expect

from tests.support import clock
from tests.support.variants import SHORT

PROTOCOL = SHORT | {"quotas": [{"name": "Women", "target": 1, "sex": "female"}]}
IPAD = "Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) AppleWebKit/605.1.15 (KHTML, like Gecko) {}Safari/605.1.15"
PLACES = """() => [...document.querySelectorAll("main :is(.panel button, .panel a)")]
  .map((control) => control.getBoundingClientRect()).map(({ x, y }) => [x + scrollX, y + scrollY])"""
_numbers = itertools.count(1)


@pytest.fixture
def with_a_list(site, touch_tablet):
    """A new interviewer's tablet, and their three codes."""

    def start(**options):
        name = f"lister{next(_numbers)}"
        codes = [f"{name}-{letter}" for letter in "abc"]
        site.add_people("touch", **{name: "interviewer"})
        site.give_codes("touch", name, codes, sex="male")
        return touch_tablet(user=name, **options), codes

    return start


def tap(page, name, role="button"):
    clock.step(page, 1)
    page.get_by_role(role, name=name, exact=True).tap()


def row(page, code):
    return page.locator(".codes li", has_text=code)


def storage(answer):
    return f"StorageManager.prototype.persist = async () => {answer};"


def test_after_a_refusal_or_an_early_end_the_list_says_so_and_offers_pick(with_a_list):
    tablet, (refuses, tires, pauses) = with_a_list()
    page = tablet.page
    tablet.take_stock()
    page.context.set_offline(True)
    for code, controls in ((refuses, ["no", "confirm"]), (pauses, ["pause"]), (tires, ["yes", "pause"])):
        tablet.start(code)
        for control in controls:
            tablet.press(control)
        if code == tires:
            tablet.click(page.get_by_text("End the interview early"))
            page.get_by_label("Why is it ending?").fill("Tired")
            tablet.press("abandon")
        tablet.go_home()

    for is_offline in (True, False):
        page.context.set_offline(is_offline)
        if not is_offline:
            tablet.wait_until_sent()
        expect(row(page, refuses)).to_contain_text("Refused to be interviewed")
        expect(row(page, tires)).to_contain_text("Interview ended early")
        expect(row(page, pauses)).to_contain_text("Interview unfinished")
        expect(page.get_by_role("button", name="Pick")).to_have_count(2)

    tap(page, f"Record an attempt for {tires}")
    tap(page, "Appointment")
    expect(row(page, tires).locator("small")).to_have_text("Appointment, with no day agreed yet")
    tablet.wait_until_sent()
    page.reload()
    expect(row(page, tires).locator("small")).to_have_text("Appointment, with no day agreed yet")
    tap(page, f"Pick {tires}")
    tap(page, "Start interview")
    expect(page.get_by_text("This starts a new one from the beginning.")).to_be_visible()
    tap(page, "Start anyway")
    tablet.settle()
    tablet.hand_in()
    expect(row(page, tires)).to_contain_text("Interview unfinished")


def test_the_quota_boxes_never_keep_the_last_persons_answers(with_a_list):
    tablet, (listed, *_) = with_a_list()
    page = tablet.page
    page.get_by_label("Respondent's code").fill("A WOMAN")
    tap(page, "Start interview")
    tap(page, "Start anyway")
    tablet.settle()
    tablet.finish()
    tablet.hand_in()
    code, sex = page.get_by_label("Respondent's code"), page.get_by_label("Sex")

    sex.select_option("female")
    code.press_sequentially("X1")
    expect(sex).to_have_value("female")  # filled in first, for this person
    tap(page, "Start interview")
    expect(page.get_by_text("This quota is full: Women.")).to_be_visible()
    code.fill("X2")
    expect(sex).to_have_value("")
    sex.select_option("female")
    tap(page, f"Pick {listed}")
    expect(sex).to_have_value("male")
    code.fill("X3")
    expect(sex).to_have_value("")


def test_an_edit_of_the_protocol_keeps_the_lists_order_and_its_form(site, with_a_list):
    tablet, codes = with_a_list()
    page = tablet.page
    tablet.take_stock()
    tap(page, f"Record an attempt for {codes[0]}")
    tap(page, "Refused")
    tablet.wait_until_sent()
    page.get_by_label("Respondent's code").fill("X1")
    page.evaluate("() => { window.shown = document.querySelector('.panel'); }")
    edited = PROTOCOL | {"languages": {"en": {"text": {"pause": "Rest"}}, "ar": {}}}
    site.python(
        "from fieldwork.actions.studies import build_protocol, change_protocol\n"
        f"change_protocol(study=Study.objects.get(slug='touch'), protocol=build_protocol({edited!r}), by=None)"
    )
    page.evaluate("() => { dispatchEvent(new Event('online')); }")
    expect(page.get_by_text("The protocol has been edited since")).to_be_visible()
    expect(page.locator(".codes strong")).to_have_text(codes)
    assert page.evaluate("shown.isConnected")


def test_a_past_appointment_is_refused_and_someone_not_eligible_is_asked_about(with_a_list):
    tablet, (code, *_) = with_a_list()
    page = tablet.page
    tap(page, f"Record an attempt for {code}")
    page.get_by_label("Day and time").fill("2021-01-05T10:00")
    tap(page, "Appointment")
    tap(page, "Not eligible")  # the dialog is still open
    expect(row(page, code)).to_contain_text("Not eligible")
    tap(page, f"Pick {code}")
    tap(page, "Start interview")
    expect(page.get_by_text("This person was recorded as not eligible.")).to_be_visible()


@pytest.mark.parametrize("size", [(768, 1024), (1024, 768)], ids=str)
def test_nothing_moves_as_stock_is_taken_and_attempts_wait(with_a_list, violations, size):
    tablet, codes = with_a_list(viewport={"width": size[0], "height": size[1]})
    page = tablet.page
    expect(page.get_by_text("Take some to work offline")).to_be_visible()
    places = page.evaluate(PLACES)
    tablet.take_stock()
    page.context.set_offline(True)
    tap(page, f"Record an attempt for {codes[0]}")
    tap(page, "Refused")
    expect(page.get_by_text("The server cannot be reached. The answers are safe")).to_be_visible()
    expect(page.locator(".codes strong")).to_have_text(codes)
    assert page.evaluate(PLACES) == places

    tap(page, "Return unused")
    assert violations(page) == []
    tap(page, "Keep it")
    expect(page.get_by_text("In stock on this device: 5 interviews")).to_be_visible()
    tap(page, "Return unused")
    tap(page, "Return it")
    expect(page.get_by_text("In stock on this device: 0 interviews.")).to_be_visible()
    assert page.evaluate(PLACES) == places


def test_a_finger_on_its_way_does_not_press_what_news_from_the_server_puts_there(site, with_a_list):
    tablet, (first, second, _) = with_a_list()
    page = tablet.page
    expect(page.get_by_text("Take some to work offline")).to_be_visible()
    aimed_at = page.get_by_role("button", name=f"Pick {first}")
    aimed_at.scroll_into_view_if_needed()
    box = aimed_at.bounding_box()
    spot = (box["x"] + 9, box["y"] + 9)
    site.python(f"SampleEntry.objects.filter(code={first!r}).update(assigned_to=None)")
    # The page is kept tall, or it would scroll as the list shortens.
    page.evaluate("() => { document.body.style.minHeight = '300vh'; dispatchEvent(new Event('online')); }")
    expect(aimed_at).to_have_count(0)
    for wait, picked in ((0.2, ""), (1, second)):
        clock.step(page, wait)
        tablet.touch(*spot)
        expect(page.get_by_label("Respondent's code")).to_have_value(picked)


def test_news_from_the_server_does_not_cut_off_a_code_that_is_being_typed(site, with_a_list):
    page = with_a_list()[0].page
    code = page.get_by_label("Respondent's code")
    code.press_sequentially("AB")
    scrolled = page.evaluate("() => (scrollTo(0, 1e6), scrollY)")
    site.python("Study.objects.filter(slug='touch').update(title='Renamed')")
    page.evaluate("dispatchEvent(new Event('online'))")
    expect(page.get_by_role("heading", name="Renamed")).to_be_visible()
    assert page.evaluate("scrollY") == scrolled > 0
    page.keyboard.type("12")
    expect(code).to_have_value("AB12")


def test_a_link_to_another_page_says_so_when_there_is_no_connection(touch_tablet):
    page = touch_tablet().page
    expect(page.get_by_text("In stock on this device")).to_be_visible()
    page.context.set_offline(True)
    for name, role in (("My latest feedback sheet", "link"), ("Sign out", "button")):
        tap(page, name, role)
        expect(page.get_by_text("This needs a connection")).to_be_in_viewport()
        expect(page.get_by_role("heading", level=1)).to_have_text("My interviews")
    page.context.set_offline(False)
    tap(page, "My latest feedback sheet", "link")
    expect(page.get_by_role("heading", level=1)).to_have_text("No feedback yet")


@pytest.mark.parametrize(("answer", "is_warned"), [("true", False), ("false", True)])
def test_a_browser_that_will_not_keep_its_storage_is_said_to_risk_unsent_interviews(
    touch_tablet, answer, is_warned
):
    page = touch_tablet(script=storage(answer)).page
    expect(page.get_by_text("In stock on this device")).to_be_visible()
    expect(page.get_by_text("it may clear your stock and any unsent interviews")).to_have_count(
        int(is_warned)
    )
    expect(page.get_by_text("Home Screen")).to_have_count(0)


def test_an_ipad_is_led_to_the_home_screen_before_it_takes_stock(with_a_list, touch_tablet, violations):
    safari, (code, *_) = with_a_list(user_agent=IPAD.format("Version/17.6 "))
    page = safari.page
    expect(page.get_by_text("You are in the browser.")).to_be_in_viewport()
    assert violations(page) == []
    tap(page, "Take 5 more")
    expect(page.get_by_role("dialog")).to_contain_text("It will not be there when you open Evenpoint from")
    tap(page, "Take it here anyway")
    expect(page.get_by_text("and 1 for training. It is in this browser only")).to_be_visible()

    installed = storage("true") + "navigator.standalone = true;"
    for version, may_lock in (
        ("Version/18.3 ", True),
        ("", True),
        ("Version/18.4 ", False),
        ("Version/26.0 ", False),
    ):
        app = touch_tablet(user=code.partition("-")[0], script=installed, user_agent=IPAD.format(version))
        expect(
            app.page.get_by_text("You have 6 interviews in stock elsewhere, and none here.")
        ).to_be_visible()
        expect(app.page.get_by_text("You are in the browser.")).to_have_count(0)
        expect(app.page.get_by_text("set Auto-Lock to Never")).to_have_count(int(may_lock))
    app.take_stock()
    expect(app.page.locator(".advice")).to_have_count(0)
