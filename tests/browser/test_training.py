"""A trainee, from their invitation through a failed and a passed practice to clearance and a real interview."""

import re

import pytest
import tomli_w
from playwright.sync_api import expect

from fieldwork.protocol.files import build_protocol
from tests.support import clock
from tests.support.installation import PASSWORD
from tests.support.tablet import sign_in
from tests.support.trainee import Trainee
from tests.support.variants import EVERY_SCREEN, SHORT

RIGHT_IN_THE_QUIZ = (
    "Show it anyway",
    "how much worse than dead",
    "Accept it",
    "finds them about the same",
    "Have the description read again",
    "That people differ",
    "Press Pause",
    "Take it back",
)


def shows(page, text):
    expect(page.get_by_text(text).first).to_be_visible()


def follow(page, *links):
    for name in links:
        clock.step(page, 1)
        page.get_by_role("link", name=name, exact=True).first.click()
        page.wait_for_load_state()


def press(page, name):
    clock.step(page, 1)
    page.get_by_role("button", name=name, exact=True).click()


def results(page):
    """Of each rule in the feedback."""
    expect(page.locator(".checks li").first).to_be_visible()
    return page.locator(".checks .badge").all_inner_texts()


def invited(manager, site, name):
    """Sets a study up by its pages, with clearance, and returns the link of its one interviewer."""
    sign_in(manager, site.url, "mia")
    follow(manager, "New study")
    manager.get_by_label("Title").fill("Taught")
    manager.get_by_label("Short name").fill("taught")
    manager.get_by_label("Require clearance").check()
    press(manager, "Create the study")
    follow(manager, "Training")
    manager.get_by_label("Clean training interviews").select_option("1")
    press(manager, "Require these")
    shows(manager, "Clearance now takes 1 clean training interview, a quiz and a manager's word.")
    follow(manager, "Phase and records")
    press(manager, "Start fieldwork")
    follow(manager, "Set up", "People")
    manager.get_by_role("textbox", name="Username").fill(name)
    press(manager, "Add")
    return re.search(r"http\S+/reset/\S+", manager.locator("main").inner_text())[0]


@pytest.mark.slow
def test_from_the_invitation_to_a_real_interview(site, open_browser, violations):
    manager = open_browser()
    page = open_browser()
    page.goto(invited(manager, site, "tia"))
    for box in page.locator('[type="password"]').all():
        box.fill(PASSWORD)
    press(page, "Save and sign in")
    shows(page, "Clean training interviews: 0 of 1")
    assert violations(page) == []
    page.get_by_label("Respondent's code").fill("R1")
    page.get_by_label("Training").uncheck()
    press(page, "Start interview")
    shows(page, "You are not yet cleared for real interviews.")
    follow(page, "Read the script")
    shows(page, "Is that the same as being dead?")
    assert violations(page) == []
    follow(page, "Back to my interviews")

    # Offline, in a hurry, with no demonstration and an answer that was not given.
    press(page, "Take 5 more")
    shows(page, "and 5 for training. Ready to work offline.")
    page.context.set_offline(True)
    page.reload()
    trainee = Trainee(page)
    trainee.reads_aloud = trainee.follows_the_demonstration = False
    trainee.mishears = {"ctto_6"}
    trainee.practise("Answers readily")
    shows(page, "Simulated respondent")
    assert violations(page) == []
    trainee.conduct()
    trainee.open_feedback()
    shows(page, "Your feedback is not ready yet.")
    page.context.set_offline(False)
    assert results(page)[:3] == ["Missed"] * 3
    shows(page, "Not yet a clean interview.")
    shows(page, "Always show the worse-than-dead part in an example.")
    expect(page.get_by_role("row", name="Main question 1.")).to_contain_text("Life A is betterAbout the same")
    assert violations(page) == []
    trainee.leave_feedback()
    shows(page, "Clean training interviews: 0 of 1")

    trainee = Trainee(page)
    trainee.practise("Finds some states worse than dead")
    trainee.conduct()
    trainee.open_feedback()
    assert results(page) == ["Met"] * 5
    trainee.leave_feedback()
    shows(page, "Clean training interviews: 1 of 1")

    follow(page, "Take the quiz")
    for answer in RIGHT_IN_THE_QUIZ:
        page.get_by_label(answer).check()
    assert violations(page) == []
    press(page, "Hand in my answers")
    shows(page, "8 of 8 answers are right.")

    follow(manager, "Fieldwork", "Training")
    assert violations(manager) == []
    follow(manager, "1. Not clean")
    shows(manager, "1 answer differs.")
    follow(manager, "Replay")
    shows(manager, "After 0.0 s: Started")
    manager.goto(f"{site.url}/studies/taught/training/")
    press(manager, "Clear tia")
    shows(manager, "tia is cleared.")

    follow(page, "Back to my interviews")
    expect(page.get_by_text("Before your next real interview")).to_have_count(0)
    trainee.after_each_click = lambda view: shown.append(page.locator("#app").inner_text())
    shown = []
    trainee.start("R1")
    trainee.finish()
    assert not re.search(r"\d:\d\d|Simulated|feedback", " ".join(shown))
    trainee.hand_in()
    people = site.export("taught")["interviews"].sort_values("practice_respondent")
    assert people[["practice_respondent", "training", "status"]].to_numpy().tolist() == [
        ["", "0", "complete"],
        ["typical", "1", "complete"],
        ["worse_than_dead", "1", "complete"],
    ]


def study_of(site, tmp_path, name, content):
    (tmp_path / "protocol.toml").write_text(tomli_w.dumps(content))
    site.create_study(name, "--protocol", tmp_path / "protocol.toml")
    site.add_people(name, **{name: "interviewer"})
    return build_protocol(content)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "interview", "respondent", "worst_state"),
    [
        ("every", EVERY_SCREEN["interview"], "Finds some states worse than dead", "Met"),
        ("odd", {"practice_states": []}, "Contradicts themselves", "Not assessed"),
        ("firm", {"version": "1.0", "tto": "lead_time"}, "Will not give up any time", "Met"),
    ],
)
def test_whoever_follows_the_script_and_the_respondent_is_clean(
    site, open_browser, tmp_path, name, interview, respondent, worst_state
):
    content = SHORT | {"interview": interview, "qc": {"ctto_seconds": 60, "example_seconds": 120}}
    trainee = Trainee(open_browser(), study_of(site, tmp_path, name, content))
    sign_in(trainee.page, site.url, name)
    trainee.practise(respondent)
    trainee.conduct()
    trainee.open_feedback()
    assert results(trainee.page) == ["Met", "Met", "Met", worst_state, "Met"]
    shows(trainee.page, "A clean interview.")


def test_the_model_interview_plays_pauses_and_steps(site, open_browser, violations):
    page = open_browser()
    page.clock.install()
    sign_in(page, site.url, "ivy")
    page.goto(f"{site.url}/studies/one/model-interview/")
    shows(page, "Step 1 of")
    expect(page.locator("#wait")).to_be_visible()
    page.clock.fast_forward(60_000)
    shows(page, "Step 2 of")
    page.get_by_role("button", name="Pause").first.click()
    page.clock.fast_forward(60_000)
    shows(page, "Step 2 of")

    page.get_by_label("Go to a part").select_option("Example 1")
    pressed = []
    for _ in range(10):
        assert page.locator(".companion .press").inner_text() == page.locator(".clicked").inner_text()
        pressed.append(page.locator(".clicked").get_attribute("data-control"))
        page.get_by_role("button", name="Step on").click()
    assert " ".join(pressed) == "a b b a restart a a a b restart"
    page.get_by_role("button", name="Step back").click()
    expect(page.locator(".interview main")).to_contain_text("10 years added to the start of both lives")
    assert violations(page) == []
    page.get_by_label("Go to a part").select_option("Thank you")
    expect(page.locator(".companion")).to_contain_text("That was everything.")
    assert site.python("print(Interview.objects.filter(study__slug='one').count())") == 0
