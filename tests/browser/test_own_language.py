"""The interviewer's own language, and the script in a real interview."""

from playwright.sync_api import expect

from tests.support.installation import PASSWORD
from tests.support.variants import SHORT

POLISH = {"pack": "en", "name": "Polski", "years": {"few": "{count} lata", "many": "{count} lat"}}
PROTOCOL = SHORT | {
    "languages": {"en": {}, "ar": {}, "pl": POLISH | {"text": {"script_example": "Wyjaśnij."}}}
}


def test_it_is_chosen_offline_and_follows_to_another_device(site, touch_tablet, open_browser, violations):
    tablet = touch_tablet(user="tom")
    page = tablet.page
    tablet.take_stock()
    page.context.set_offline(True)
    page.get_by_label("Respondent's code").fill("KEPT")
    page.get_by_label("Show this page in").select_option("ar")
    expect(page.get_by_role("heading", name="مقابلاتي")).to_be_visible()
    expect(page.get_by_text("5 مقابلات")).to_be_visible()
    assert (page.locator("html").get_attribute("dir"), violations(page)) == ("rtl", [])
    page.locator("header select").select_option("es")
    expect(page.get_by_role("heading", name="Mis entrevistas")).to_be_visible()
    page.reload()
    expect(page.get_by_label("Código de la persona")).to_have_value("KEPT")
    expect(page.get_by_text("un modelo de lenguaje")).to_be_visible()

    page.evaluate("clock.step(1000)")
    page.get_by_role("button", name="Empezar la entrevista").click()
    tablet.settle()
    tablet.go_to("ctto_1")
    tablet.press("script")
    expect(page.locator(".tools")).to_contain_text("Ejemplo: Pregunta 1 de 2DeshacerEmpezar de nuevo")
    expect(page.locator("#script")).to_contain_text("DigaHere are two lives.")
    assert (page.locator("html").get_attribute("lang"), "Which life is better?" in tablet.look()["text"]) == (
        "en",
        True,
    )

    with page.expect_response("**/api/language"):
        page.context.set_offline(False)
    other = open_browser()
    other.goto(f"{site.url}/accounts/login/")
    other.get_by_label("Username").fill("tom")
    other.get_by_label("Password").fill(PASSWORD)
    other.get_by_role("button", name="Sign in").click()
    expect(other.get_by_role("heading", name="Mis entrevistas")).to_be_visible()


def test_the_script_leads_through_an_example_and_moves_no_button(touch_tablet):
    tablet = touch_tablet()
    page = tablet.page
    tablet.start("R1")
    tablet.go_to("ctto_1")
    tablet.press("script")
    places = set()
    for control in ["a", "b", "b", "a", "restart", "a", "a", "a", "b", "restart"]:
        button = page.locator(f'[data-control="{control}"]')
        expect(page.locator("#script .press")).to_have_text(button.text_content())
        places.add(page.locator('[data-control="same"]').bounding_box()["y"])
        if control == "b":
            tablet.press("a")
            expect(page.locator("#script")).to_contain_text("You have left the demonstration.")
            tablet.press("undo")
        tablet.press(control)
    expect(page.locator("#script")).to_contain_text("Now I would like your own opinion.")
    assert len(places) == 1
    tablet.press("same")
    expect(page.locator("#script")).to_contain_text("The demonstration is over.")


def test_an_open_script_leaves_room_for_the_scale_and_the_choices(touch_tablet):
    tablet = touch_tablet()
    tablet.page.set_viewport_size({"width": 1180, "height": 820})
    tablet.start("R3")
    tablet.press("script")
    for task in ("own_vas", "dce_1"):
        tablet.go_to(task)
        expect(tablet.page.locator("#script")).to_be_visible()
        expect(tablet.page.get_by_text("There is more to see")).to_be_hidden()


def test_lines_that_a_study_has_not_translated_are_left_out(touch_tablet):
    tablet = touch_tablet(language="pl")
    tablet.start("R2")
    tablet.go_to("ctto_1")
    tablet.press("script")
    expect(tablet.page.locator("#script dd")).to_have_text(["Wyjaśnij."])
