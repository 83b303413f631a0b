"""The questionnaire is drawn without a browser, so this holds it to the real screens."""

import html
import re

import pytest
import tomli_w

from tests.support.tablet import sign_in
from tests.support.variants import SHORT

ON_SCREEN = """() => [...document.querySelectorAll("#app main :is(h1, h2, p, li, th, td, label, legend, button)")]
    .filter((part) => !part.querySelector("h1, h2, p, li, legend, button") && part.checkVisibility())
    .map((part) => part.textContent)"""
QUESTIONNAIRE = """
from django.template.loader import render_to_string
from fieldwork.ethics.questionnaire import questionnaire
document = questionnaire(Study.objects.get(slug={slug!r}), {language!r})
print(json.dumps(render_to_string("documents/blocks.html", {{"blocks": document.blocks}})))
"""


def squeezed(text):
    return re.sub(r"\s+", "", text)


@pytest.mark.parametrize(
    ("language", "interview"),
    [("en", {"ranking": "rank", "dce_dead": True}), ("ar", {"tto": "lead_time", "dce_bold": "marked"})],
)
def test_no_screen_has_words_that_the_questionnaire_lacks(site, open_browser, tmp_path, language, interview):
    protocol = SHORT | {"interview": interview | {"practice_states": ["21121"]}, "lowest_age": 1}
    (tmp_path / "protocol.toml").write_text(tomli_w.dumps(protocol))
    site.create_study(language, "--protocol", tmp_path / "protocol.toml")
    site.add_people(language, **{f"manager_{language}": "manager"})
    printed = site.python(QUESTIONNAIRE.format(slug=language, language=language))
    printed = squeezed(html.unescape(re.sub(r"<[^>]*>", "", printed)))

    page = open_browser()
    sign_in(page, site.url, f"manager_{language}")
    page.goto(f"{site.url}/studies/{language}/protocol/preview/?language={language}")
    shown, task = set(), None
    while task != "thanks":
        page.locator(f'#app main[data-task]:not([data-task="{task}"])').wait_for()
        task = page.locator("#app main").get_attribute("data-task")
        shown |= {text for text in page.evaluate(ON_SCREEN) if re.search(r"[^\W\d]", text)}
        page.locator("#skip").click()
    assert len(shown) > 80
    assert sorted(text for text in shown if squeezed(text) not in printed) == []
