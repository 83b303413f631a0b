"""Several answers, "other, namely", a rating and conditions, on a tablet."""

from playwright.sync_api import expect

from tests.support.tablet import rows_of
from tests.support.variants import OWN_QUESTIONS, SHORT_DESIGN

PROTOCOL = OWN_QUESTIONS | {
    "interview": {"tasks": "dce"},
    "design": SHORT_DESIGN,
    "questions": [question | {"screening": True} for question in OWN_QUESTIONS["questions"]],
}


def pick(tablet, name, value):
    return tablet.click_first(f'[name="{name}"][value="{value}"]')


def test_the_browser_and_the_server_follow_the_same_questions(site, touch_tablet, violations):
    tablet = touch_tablet()
    page = tablet.page
    tablet.start("SMOKER")
    tablet.go_to("question_smokes")
    pick(tablet, "smokes", "no")
    assert tablet.press("next")["task"] == "own_mo"
    assert tablet.press("back")["task"] == "question_smokes"
    pick(tablet, "smokes", "yes")
    assert "You may choose more than one." in tablet.press("next")["text"]

    pick(tablet, "what", "cigars")
    tablet.type("what_other_text", "<b>Tea")
    tablet.reload()
    expect(page.get_by_role("checkbox", checked=True)).to_have_count(2)
    assert violations(page) == []
    assert tablet.press("next")["task"] == "question_liking"
    expect(page.get_by_role("radio", name="10 Very much")).to_be_visible()
    assert violations(page) == []
    tablet.press("next")
    tablet.hand_in()

    (row,) = rows_of(site.export("touch"), "SMOKER")["interviews"].to_dict("records")
    assert (row["what"], row["what_other_text"]) == ("cigars other", "<b>Tea")
    assert (row["what_pipe"], row["liking"], row["liking_status"]) == ("0", "", "declined")
