"""The ethics pack follows the protocol, and the register follows the log."""

import io
from datetime import timedelta
from pathlib import Path

import pandas as pd
import pytest

from fieldwork.actions.corrections import correct_details
from fieldwork.actions.studies import edit_protocol, working_content
from fieldwork.actions.withdrawal import withdraw
from fieldwork.ethics.consent_text import ConsentText
from fieldwork.ethics.register import consent_register
from fieldwork.ethics.screens import PICTURES
from fieldwork.models import Study
from fieldwork.protocol.files import EXAMPLES, example
from fieldwork.protocol.kinds import KINDS
from fieldwork.protocol.words import Words
from groundwork.errors import InputError
from tests.support import factories
from tests.support.pages import OpenForm

HOSTILE = "<b>{contact} & co"


def pack_of(slug, folder):
    printed = factories.command("ethics_pack", slug, "--out", folder)
    return printed, {path.name: " ".join(factories.pdf_pages(path.read_bytes())) for path in folder.iterdir()}


def test_every_kind_of_task_has_a_picture():
    assert PICTURES.keys() == KINDS.keys()


def test_the_pack_says_what_the_protocol_says(db, tmp_path, settings):
    settings.SECOND_FACTOR_ROLES = ["manager"]
    factories.study(
        questions=[{"name": "faith", "kind": "text"}],
        languages={
            "en": {
                "questions": {"faith": {"label": "What is your faith?"}},
                "text": {"tto_question": "A or B?"},
            },
            "es": {"questions": {"faith": {"label": "¿Cuál es su fe?"}}},
        },
        retention={"codes_months": 18, "study_months": 120},
        ethics={"institution": HOSTILE, "contact": "study@example.org"},
    )
    printed, pack = pack_of("one", tmp_path / "pack")
    assert sorted(pack) == [
        "data-protection.pdf",
        *(f"{name}-{code}.pdf" for name in ("information-sheet", "questionnaire") for code in ("en", "es")),
    ]
    for wanted in (
        "A or B?",
        "What is your faith?",
        "10 years added to the start of both lives",
        "10 main tasks",
    ):
        assert wanted in pack["questionnaire-en.pdf"]
    assert "¿Cuál es su fe?" in pack["questionnaire-es.pdf"]
    for wanted in (
        HOSTILE,
        "code for 18 months",
        "answers for 10 years",
        "Do you agree to take part?",
        "[committee",
    ):
        assert wanted in pack["information-sheet-en.pdf"]
    assert "18 meses" in pack["information-sheet-es.pdf"]
    for wanted in (
        "What is your faith?",
        "18 months after",
        "second factor of managers",
        "Legal basis: the study has not",
    ):
        assert wanted in pack["data-protection.pdf"]
    assert "Not yet given: ethical approval" in printed


@pytest.mark.parametrize("name", sorted(set(EXAMPLES) - {"standard"}))
def test_each_example_has_a_pack(db, tmp_path, name):
    factories.command("create_study", "one", "--example", name)
    _, pack = pack_of("one", tmp_path / "pack")
    assert example(name).languages["en"].text["tto_question"] in pack["questionnaire-en.pdf"]


def test_numbers_take_the_languages_digits_and_plural_forms():
    words = Words(factories.protocol(languages={"ar": {}}), "ar")
    assert (words.years(2), words.years(10), words.period(6)) == ("سنتان", "١٠ سنوات", "٦ أشهر")


def test_a_sheet_is_edited_checked_and_given_back_to_the_stand_in(study, manager, signed_in):
    client = signed_in(manager)
    form = OpenForm(client, "/studies/one/ethics/sheets/en/")
    assert "{months} is not one of" in form.save(text="We keep it for {months}.").text
    form.save(text="# Hello\r\nAsk {contact}.")
    assert Study.objects.get().protocol.information_sheets == {"en": "# Hello\nAsk {contact}."}
    client.post("/studies/one/ethics/")
    job = factories.run_latest_job()
    (page,) = factories.pdf_pages(
        Path(job.files.get(name="information-sheet-en.pdf").content.path).read_bytes()
    )
    assert "Hello Ask [contact]" in page
    OpenForm(client, "/studies/one/ethics/sheets/en/").save(text="")
    assert Study.objects.get().protocol.information_sheets == {}
    with pytest.raises(InputError, match="information_sheets"):
        factories.protocol(information_sheets={"en": "{typo}"})


def test_the_register_has_the_text_that_was_on_screen_and_its_time(db, signed_in):
    study = factories.study(languages={"en": {}, "es": {}})
    manager = factories.member(study, "mia", "manager")
    first_text = ConsentText.of(study.protocol, "en").version
    in_stock = factories.drawn(study, manager)
    edit_protocol(study=study, changes={"target": 5}, by=manager)
    assert ConsentText.of(study.protocol, "en").version == first_text
    languages = working_content(study)["languages"]
    languages["en"]["text"]["welcome_body"] = "Reworded."
    edit_protocol(study=study, changes={"languages": languages}, by=manager)

    events = factories.events_for(in_stock, respondent="OLD")
    factories.send(in_stock, events)
    correct_details(interview=in_stock, details={"language": "es"}, by=manager)
    factories.conducted(study, manager, respondent="=NEW")
    refusing = factories.drawn(study, manager)
    opening = factories.events_for(refusing, respondent="NO")
    choice = next(event for event in opening if event.kind == "choose")
    factories.send(refusing, [*opening[: choice.seq - 1], choice._replace(control="no")])
    withdraw(interview=factories.conducted(study, manager, respondent="GONE"), by=manager)
    factories.conducted(study, manager, training=True)

    second_text = ConsentText.of(study.protocol, "en").version
    entries = consent_register(study)
    assert [(one.respondent, one.decision, one.consent_version) for one in entries] == [
        ("OLD", "consented", first_text),
        ("=NEW", "consented", second_text),
        ("NO", "refused", second_text),
        ("", "withdrawn", ""),
    ]
    yes = next(event for event in events if event.kind == "choose")
    assert entries[0].decided_utc == factories.MONDAY + timedelta(milliseconds=yes.elapsed_ms)
    client = signed_in(manager)
    assert "Reworded." in client.get("/studies/one/ethics/register/").text
    table = pd.read_csv(io.BytesIO(client.get("/studies/one/ethics/register/?download").content), dtype=str)
    assert list(table["respondent"][:2]) == ["OLD", "'=NEW"]
    assert table["decided_utc"][0].startswith("2026-03-02T09:")
