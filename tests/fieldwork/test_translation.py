import io

import pandas as pd
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError

from fieldwork.models import Study
from fieldwork.protocol.files import EXAMPLES, as_content, example
from fieldwork.protocol.translating import wording_warnings
from tests.support import factories
from tests.support.pages import OpenForm, csv_file, word
from tests.support.variants import OWN_QUESTIONS

LANGUAGES = "/studies/one/protocol/languages/"


def current():
    return Study.objects.get(slug="one").protocol


def sheet(path, code="pl"):
    factories.command("wording", "one", "--language", code, "--out", path)
    read = pd.read_csv if path.suffix == ".csv" else pd.read_excel
    return read(path, dtype=str, na_filter=False).set_index("key")


def load(table, path, *options, code="pl"):
    (table.to_csv if path.suffix == ".csv" else table.to_excel)(path)
    return factories.command("wording", "one", "--language", code, "--load", path, *options)


def offered(client):
    return [code for code, _ in client.get("/api/me").json()["studies"][0]["languages"]]


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_examples_are_fully_worded(name):
    assert wording_warnings(as_content(example(name))) == []


@pytest.mark.parametrize("name", ["pl.csv", "pl.xlsx"])
def test_a_spreadsheet_goes_out_and_comes_back(study, tmp_path, name):
    table = sheet(tmp_path / name)
    assert (list(table), set(table["text"])) == (["source", "text"], {""})
    assert table.at["dimensions.mo.levels.5", "source"] == "I cannot walk at all"
    table["text"] = "Ż " + table["source"]
    odd = {
        "text.yes": "na",
        "text.no": "No",
        "text.next": "- dalej",
        "text.welcome_body": "Zgoda.\n\n" * 600 + "X",
    }
    table.loc[list(odd), "text"] = list(odd.values())
    assert "Polski (pl) is fully worded." in load(table, tmp_path / name)
    polish = current().languages["pl"]
    assert {f"text.{key}": polish.text[key] for key in ("yes", "no", "next", "welcome_body")} == odd
    assert polish.dimensions["mo"].levels[4] == "Ż I cannot walk at all"
    assert set(polish.years) == {"one", "few", "many", "other"}

    assert sheet(tmp_path / name)["text"].str.lstrip("'").to_dict() == table["text"].to_dict()
    versions = study.versions.count()
    printed = factories.command("wording", "one", "--language", "PL", "--load", tmp_path / name)
    assert ("Loaded 0 new texts, and replaced 0." in printed, study.versions.count()) == (True, versions)


def test_half_a_language_reaches_no_device_until_the_manager_says_so(study, manager, signed_in, tmp_path):
    client, table = signed_in(manager), sheet(tmp_path / "pl.csv")
    table.loc["text.next", "text"] = "Dalej"
    lacking = f"{len(table) - 1} of its {len(table)} texts not translated"
    assert f"is not in use: it has {lacking}" in load(table, tmp_path / "pl.csv")
    assert offered(client) == ["en", "es", "ar"]
    assert client.get("/api/me").json()["studies"][0]["protocol_version"] == 1, "stock is not out of date"
    preview = client.get("/studies/one/protocol/preview/?language=pl").context["interview"]
    assert preview["script"]["languages"][preview["language"]]["text"]["next"] == "Dalej"
    for refused in ({"action": "use"}, {"action": "default"}):
        client.post(f"{LANGUAGES}pl/", refused)
        assert "pl" not in offered(client)

    client.post(f"{LANGUAGES}pl/", {"action": "use", "sure": "on"})
    assert "pl" in offered(client)
    for page in ("/studies/one/", "/studies/one/protocol/", f"{LANGUAGES}pl/"):
        assert f"is in use with {lacking}" in client.get(page).text
    word(client, "pl", text__back="Wstecz", text__no="No")
    client.post(f"{LANGUAGES}pl/", {"action": "default"})
    assert offered(client)[0] == "pl"
    assert wording_warnings(as_content(current())) == [
        f"Polski (pl) is in use with {len(table) - 3} of its {len(table)} texts not translated."
    ]


def test_a_protocol_file_that_leans_on_another_languages_pack_is_announced(db, tmp_path):
    (tmp_path / "p.toml").write_text('[languages.nb]\npack = "en"\nname = "Norsk"\ntext.next = "Neste"')
    assert "Norsk (nb) is in use with" in factories.command(
        "create_study", "nb", "--protocol", tmp_path / "p.toml"
    )


def test_the_page_shows_the_source_keeps_a_long_text_and_merges_two_tabs(study, manager, signed_in):
    client = signed_in(manager)
    OpenForm(client, LANGUAGES).save(code="PL")
    years = client.get(f"{LANGUAGES}pl/?screen=years")
    assert years.context["form"].fields["years.few"].label == "For 2, 3 and 4"
    assert "maxlength" not in years.text
    assert "I cannot walk at all</p>" in client.get(f"{LANGUAGES}pl/?screen=dimension_mo").text
    one, other = (OpenForm(client, f"{LANGUAGES}pl/?screen=welcome") for _ in range(2))
    one.save(text__welcome_body="ą" * 9000)
    assert "at most 20000 characters" in other.save(text__welcome_title="ę" * 20_001).text
    other.save(text__welcome_title="Witamy")
    assert "must be {number} {total}" in word(client, "pl", text__task_number="Pytanie").text
    page = word(client, "pl", dimensions__mo__levels__2="Trudno", dimensions__mo__levels__3="trudno.")
    assert "level 2 of MO and level 3 of MO have the same wording" in page.text
    assert current().translations["pl"].wording["text.welcome_body"] == "ą" * 9000


def test_a_pack_fills_in_only_what_it_is_a_translation_of(db, signed_in):
    study = factories.study(languages={"en": {"text": {"welcome_body": "Our own consent text."}}})
    client = signed_in(factories.member(study, "mia", "manager"))
    assert OpenForm(client, LANGUAGES).save(code="es").context["language"].untranslated == 1
    word(client, "es", text__welcome_body="Nuestro texto.")
    assert current().languages["es"].text["next"] == example("standard").languages["es"].text["next"]


def test_the_page_gives_and_takes_the_spreadsheet(study, manager, signed_in):
    client, address = signed_in(manager), f"{LANGUAGES}es/spreadsheet"
    table = pd.read_excel(io.BytesIO(client.get(address).content), dtype=str, na_filter=False)
    table.loc[0, ["source", "text"]] = ["An older source", "Ir a pie"]
    file = SimpleUploadedFile("es.csv", table.head(3).to_csv(index=False, sep=";").encode("windows-1252"))
    page = client.post(address, {"file": file}, follow=True)
    assert "replaced 1. Check the 1 whose source is not the study&#x27;s now" in page.text
    assert current().languages["es"].dimensions["mo"].name == "Ir a pie"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"key,text\ntext.nxt,Dalej", "row 2, column key: 'text.nxt' is not a text of this study"),
        (b"key,text\ntext.next,A\ntext.next,B", "row 3, column key: 'text.next' is there twice"),
        (b"key,text\ntext.too_young,Od {minimum} lat", "row 2, column text: .* placeholders must be {min}"),
        (b"key,text\nyears.few,{ile} lata", "only placeholder can be {count}"),
        (b"key,text\ntext.next,#NAME?", "error value"),
        (b"key,source,text\ntext.next,Dalej,", "nothing in its column text"),
        (b"key,tekst\ntext.next,Dalej", "no column 'text'"),
        ("key,text\ntext.next,Następne".encode("windows-1250"), "is not UTF-8"),
    ],
)
def test_a_bad_spreadsheet_is_named_and_changes_nothing(study, tmp_path, content, message):
    (tmp_path / "pl.csv").write_bytes(content)
    with pytest.raises(CommandError, match=message):
        factories.command("wording", "one", "--language", "pl", "--load", tmp_path / "pl.csv")
    assert study.versions.count() == 1


def test_every_text_is_on_one_short_screen_of_its_own_kind(db, signed_in):
    study = factories.study(**OWN_QUESTIONS)
    client = signed_in(factories.member(study, "mia", "manager"))
    page = client.get(f"{LANGUAGES}en/")
    screens = page.context["screens"]
    keys = [text.key for listed in screens for text in listed.texts]
    assert sorted(keys) == sorted(page.context["language"].source)
    assert max(len(listed.texts) for listed in screens) <= 22
    assert "other" not in [listed.screen.name for listed in screens]
    for listed in screens:
        assert client.get(listed.address).context["has_preview"] == bool(listed.screen.task), (
            listed.screen.name
        )


def test_a_stand_in_is_not_complete_until_it_is_approved(study, manager, signed_in):
    client = signed_in(manager)
    assert "Complete" not in client.get("/studies/one/protocol/").text
    word(client, "es", text__next="Adelante")
    assert "Complete" not in client.get("/studies/one/protocol/").text
    OpenForm(client, f"{LANGUAGES}es/").save(approved="on")
    assert client.get("/studies/one/protocol/").text.count("Complete") == 1


def test_an_arm_is_worded_on_the_same_screens_and_in_the_same_spreadsheet(db, signed_in):
    study = factories.study(arms=[{"name": "own"}, {"name": "child"}])
    before = study.protocol
    client = signed_in(factories.member(study, "mia", "manager"))
    word(
        client,
        "en",
        "child",
        dimensions__mo__levels__2="Walks slowly",
        text__life_a="Life A",
        text__life_b="Hers",
    )
    file = csv_file("key,text\ntext.next,On\n")
    client.post(f"{LANGUAGES}en/spreadsheet?arm=child", {"file": file})
    wording = current().arm("child").languages["en"]
    assert wording.text == {"next": "On", "life_b": "Hers"}
    assert wording.dimensions["mo"].levels == ("", "Walks slowly", "", "", "")
    assert current().languages == before.languages
    word(client, "en", "child", dimensions__mo__levels__2="", text__life_b="", text__next="")
    assert current() == before


def test_marked_words_are_asked_for_only_by_a_study_that_marks_them(study, manager, signed_in):
    client = signed_in(manager)
    assert "Marked words" not in client.get(f"{LANGUAGES}en/").text
    OpenForm(client, f"{LANGUAGES}en/").save(name="Plain English")
    assert "cannot" in current().languages["en"].marked_words

    OpenForm(client, "/studies/one/protocol/edit/interview/").save(dce_bold="marked")
    OpenForm(client, f"{LANGUAGES}en/").save(marked_words=" a little\r\n\r\nvery, cannot;very")
    assert current().languages["en"].marked_words == ("a little", "very", "cannot")
    assert "in Plain English none is found in" in client.get("/studies/one/protocol/").text
    assert "of up to 100 characters" in OpenForm(client, f"{LANGUAGES}en/").save(marked_words="x" * 101).text


def test_every_introduction_of_the_youth_example_names_the_child():
    texts = example("youth").languages["en"].text
    introductions = {key: text for key, text in texts.items() if key.endswith("_intro_body")}
    assert len(introductions) == 4
    assert [key for key, text in introductions.items() if "child" not in text] == []
