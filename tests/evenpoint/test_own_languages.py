"""The interviewers' own languages: the catalogues that are shipped, what they word, and adding one."""

import gettext
import json
import re

import pytest
from babel.messages.pofile import read_po, write_po
from django.core.management import CommandError
from django.test import Client

from evenpoint.translating import install_translation
from fieldwork.actions.phases import set_phase
from fieldwork.own_language import SHIPPED, catalogue_in, is_model_translated
from fieldwork.protocol.phases import StudyPhase
from groundwork.source import Source
from tests.support import factories
from tests.support.device import Device


def compiled(path):
    with path.with_suffix(".mo").open("rb") as file:
        return {key: text for key, text in gettext.GNUTranslations(file)._catalog.items() if key}


@pytest.mark.parametrize("code", ["es", "ar"])
def test_a_shipped_catalogue_has_every_text_of_today_and_is_compiled(code, tmp_path):
    shipped = catalogue_in(SHIPPED, code)
    done = install_translation(code, Source.at(shipped), tmp_path)
    assert done.translated == done.needed
    assert compiled(catalogue_in(tmp_path, code)) == compiled(shipped)
    places = [
        re.findall("^#: .*", path.read_text(), re.MULTILINE)
        for path in (shipped, catalogue_in(tmp_path, code))
    ]
    assert places[0] == places[1]  # by which the browser gets its own texts
    assert is_model_translated(code)


def test_every_call_in_the_browsers_code_is_found():
    """Babel reads JavaScript with a lexer of its own, which newer syntax could lead astray."""
    known = {key if isinstance(key, str) else key[0] for key in compiled(catalogue_in(SHIPPED, "es"))}
    called = []
    for path in SHIPPED.with_name("static").rglob("*.js"):
        called += re.findall(r'gettext\(\s*"([^"]+)"', path.read_text())
    assert len(called) > 200
    assert [start for start in called if not any(text.startswith(start) for text in known)] == []


def test_messages_follow_the_interviewer_and_a_managers_pages_stay_english(study, manager, signed_in):
    client = signed_in(manager)
    assert client.post("/api/language", {"language": "xx"}, "application/json").status_code == 400
    client.post("/api/language", {"language": "es"}, "application/json")
    set_phase(study=study, phase=StudyPhase.PAUSED, by=manager)
    refusal = client.post("/api/studies/one/stock", {"count": 1, "device": "d"}, "application/json")
    assert refusal.json()["error"].startswith("Este estudio está en pausa.")
    assert client.get("/api/me").json()["language"] == "es"
    page = client.get("/studies/one/", headers={"Accept-Language": "es"}).text
    assert ('lang="en"' in page, "Sign out" in page) == (True, True)


@pytest.mark.parametrize(
    ("wanted", "mark"),
    [
        ("ar-EG,en;q=0.5", 'lang="ar" dir="rtl"'),
        ("fr,es;q=0.5", "Iniciar sesión"),
        ("en,es", 'lang="en"'),
        ("*;;", "Sign in"),
    ],
)
def test_signing_in_follows_the_browser(db, wanted, mark):
    assert mark in Client().get("/accounts/login/", headers={"Accept-Language": wanted}).text


def test_each_sheet_is_in_its_own_readers_language(study, interviewer, tmp_path, monkeypatch):
    monkeypatch.setattr("qc.report.full.drawn", lambda charts: {name: [] for name in charts})
    interviewer.language = "es"
    interviewer.save()
    for user in (interviewer, factories.member(study, "zoe", "interviewer")):
        factories.conducted(study, user, respondent=user.username)
    factories.command("qc_report", "one", "--feedback", "--out", tmp_path)
    spanish, english, report = (
        " ".join(factories.pdf_pages((tmp_path / f"{name}.pdf").read_bytes()))
        for name in ("feedback-01-ivy", "feedback-02-zoe", "qc-report")
    )
    assert all(text in spanish for text in ("Qué mejorar", "2 de marzo de 2026", "un modelo de lenguaje"))
    assert not re.search(r"\b(the|your|team|of)\b", spanish)
    assert ("What to work on" in english, "model-translated" in english, "marzo" in report) == (
        True,
        False,
        False,
    )


@pytest.fixture
def polish(db, tmp_path):
    """Writes a file with these translations."""

    def translated(texts):
        path = tmp_path / "pl.po"
        factories.command("translate_pages", "pl", "--out", path)
        with path.open("rb") as file:
            catalogue = read_po(file)
        for english, text in texts.items():
            catalogue[english].string = text
        with path.open("wb") as file:
            write_po(file, catalogue)
        return path

    return translated


def test_an_administrator_adds_a_language(polish, installation):
    forms = ("{count} wywiad", "{count} wywiady", "{count} wywiadów")
    path = polish({"Sign in": "Zaloguj się", "{count} interview": forms})
    path.write_text(path.read_text(), encoding="utf-16")  # as an editor on Windows may save it
    assert "Installed 2 of" in installation.run("translate_pages", "PL", "--load", path)
    installation.serve("--web-only")
    with Device(installation.port) as device:
        page = device.request("GET", "/interview/")[1].decode()
    offered = json.loads(re.search(r'id="own-languages"[^>]*>(.*?)</script>', page)[1])["pl"]
    assert (offered["name"], offered["is_model_translated"], offered["texts"]["Sign in"]) == (
        "Polski",
        False,
        "Zaloguj się",
    )
    assert [offered["plurals"][count] for count in (1, 2, 5, 12, 122)] == [0, 1, 2, 2, 1]


@pytest.mark.parametrize(
    ("code", "texts", "says"),
    [
        ("pl", {"Pick {code}": "Wybierz {kod}"}, r"line \d+, 'Pick {code}': its placeholders must be {code}"),
        ("pl", {"Made on {day}.": "{day} {day.__class__}"}, "its placeholders must be {day}"),
        ("pl", {"{count} step": ("krok", "", "")}, "give all 3 of its plural forms"),
        ("pl", {}, "holds no translation"),
        ("de", {"Sign in": "Zaloguj się"}, "is for the language pl"),
        ("../x", {}, "is not a language's code"),
    ],
)
def test_a_faulty_translation_is_refused_whole(polish, tmp_path, code, texts, says):
    with pytest.raises(CommandError, match=says):
        factories.command("translate_pages", code, "--load", polish(texts), "--into", tmp_path / "locale")
    assert not (tmp_path / "locale").exists()


def test_a_stray_line_is_named(db, tmp_path):
    (tmp_path / "pl.po").write_text('msgid "Sign in"\nZaloguj\n')
    with pytest.raises(CommandError, match=r"pl\.po, line 2: a \.po file cannot have this line"):
        factories.command(
            "translate_pages", "pl", "--load", tmp_path / "pl.po", "--into", tmp_path / "locale"
        )
