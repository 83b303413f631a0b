"""Gather the texts of the interviewers' own pages for a translator, and install a translation."""

import gettext
import io
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from babel import Locale, UnknownLocaleError
from babel.messages import Catalog, Message
from babel.messages.extract import extract
from babel.messages.mofile import write_mo
from babel.messages.pofile import PoFileError, read_po, write_po
from django.apps import apps
from django.conf import settings
from django.utils.translation import templatize, to_locale

from fieldwork.own_language import ENGLISH, PLURALS_LISTED, catalogue_in, catalogues
from groundwork.errors import InputError, quoted
from groundwork.folders import all_or_nothing
from groundwork.source import MEGABYTE, Source, refuse_if_larger

LARGEST_CATALOGUE = 2 * MEGABYTE
# The calls whose first arguments are texts to translate.
CALLS = {"gettext": (1,), "ngettext": (1, 2), "translatable": (1,)}
READING = {"parse_template_string": True, "jsx": False}  # Babel's options for JavaScript
PLACEHOLDER = re.compile(r"\{\w+\}")
CHARSET = re.compile(r"charset=[\w-]+", re.IGNORECASE)


class Installed(NamedTuple):
    translated: int
    needed: int


def _sources() -> Iterator[tuple[str, str, str]]:
    """Each file that may hold such texts: its name, its kind for Babel, and its code."""
    for app in ("fieldwork", "qc"):
        folder = Path(apps.get_app_config(app).path)
        for suffix, kind in ((".js", "javascript"), (".py", "python")):
            for path in sorted(folder.rglob(f"*{suffix}")):
                yield path.relative_to(folder.parent).as_posix(), kind, path.read_text(encoding="utf-8")
    for path in sorted(settings.TEMPLATE_FOLDER.rglob("*.html")):
        # Django turns the rest of a template into filler, whose indentation Python's reader would refuse.
        lines = templatize(path.read_text(encoding="utf-8")).splitlines()
        calls = [line.strip() for line in lines if "gettext(" in line]
        yield f"templates/{path.relative_to(settings.TEMPLATE_FOLDER).as_posix()}", "python", "\n".join(calls)


def _locale(code: str) -> Locale:
    try:
        locale = Locale.parse(to_locale(code))
    except (UnknownLocaleError, ValueError):
        raise InputError(f"{quoted(code)} is not a language's code. Use one such as pl or pt-BR.") from None
    if code == ENGLISH:
        raise InputError("The pages are written in English, so it needs no translation.")
    return locale


def _blank_catalogue(code: str) -> Catalog:
    catalogue = Catalog(
        locale=_locale(code), project="Evenpoint", version=settings.VERSION, header_comment="", fuzzy=False
    )
    # Babel would fill these with the names of people who do not exist.
    catalogue.last_translator = catalogue.language_team = catalogue.msgid_bugs_address = "None"
    for name, kind, text in _sources():
        if not any(call in text for call in CALLS):
            continue
        for _, english, _, _ in extract(
            kind,
            io.BytesIO(text.encode()),
            CALLS,
            options=READING,
        ):
            catalogue.add(english, locations=[(name, 0)])
    return catalogue


def _read(source: Source) -> Catalog:
    refuse_if_larger(source.name, len(source.content), LARGEST_CATALOGUE)
    # An editor may save it in another encoding than its header names.
    text = CHARSET.sub("charset=utf-8", source.text(), count=1)
    try:
        return read_po(io.StringIO(text, newline=None), abort_invalid=True)
    except PoFileError as error:
        place = f"{source.name}, line {error.lineno + 1}"  # Babel counts from 0
        raise InputError(
            f"{place}: a .po file cannot have this line. Mend it in a translation editor."
        ) from None
    except (ValueError, IndexError) as error:
        raise InputError(f"{source.name} is not a sound .po file: {error}") from None


def _forms(message: Message) -> list[str]:
    if isinstance(message.string, list | tuple):
        return list(message.string)
    return [message.string or ""]


def _english(message: Message) -> str:
    return message.id if isinstance(message.id, str) else message.id[-1]


def _fault_in(message: Message, plural_forms: int) -> str:
    needed = set(PLACEHOLDER.findall(_english(message)))
    if message.pluralizable and (len(_forms(message)) != plural_forms or not all(_forms(message))):
        return f"give all {plural_forms} of its plural forms"
    for form in _forms(message):
        found = set(PLACEHOLDER.findall(form))
        if message.pluralizable:  # a word such as "both" needs no number
            found.add("{count}")
        has_a_stray_brace = bool(re.search("[{}]", PLACEHOLDER.sub("", form)))
        if found != needed or has_a_stray_brace:
            return f"its placeholders must be {' '.join(sorted(needed)) or 'none'}"
    return ""


def _plural_rule(given: Catalog, name: str) -> str:
    """The file's own, since its texts are in that order."""
    try:
        form_of = gettext.c2py(given.plural_expr)
        is_sound = all(0 <= form_of(count) < given.num_plurals for count in range(PLURALS_LISTED))
    except (ValueError, ZeroDivisionError):
        is_sound = False
    if not is_sound:
        raise InputError(f"{name} has a rule under Plural-Forms that cannot be used.")
    return given.plural_forms


def _with_translations(code: str, source: Source) -> Catalog:
    """Today's texts, with whatever the file has for them. A text that it marks as doubtful stays in English."""
    catalogue = _blank_catalogue(code)
    given = _read(source)
    if given.locale and catalogue.locale and given.locale.language != catalogue.locale.language:
        raise InputError(f"{source.name} is for the language {given.locale}, and not for {code}.")
    catalogue.header_comment = given.header_comment
    catalogue.last_translator = given.last_translator
    catalogue.mime_headers = [("Plural-Forms", _plural_rule(given, source.name))]
    problems = []
    for message in catalogue:
        theirs = given.get(message.id) if message.id else None
        if not theirs or theirs.fuzzy or not any(_forms(theirs)):
            continue
        message.string = theirs.string
        fault = _fault_in(message, catalogue.num_plurals)
        if fault:
            problems.append(f"{source.name}, line {theirs.lineno}, {quoted(_english(message))}: {fault}.")
    if problems:
        raise InputError(*problems)
    return catalogue


def _as_po(catalogue: Catalog) -> bytes:
    saved = io.BytesIO()
    write_po(saved, catalogue, width=110, include_lineno=False)
    return saved.getvalue()


def file_to_translate(code: str) -> bytes:
    """With the translations that the language has so far."""
    if code in catalogues():
        return _as_po(_with_translations(code, Source.at(catalogues()[code])))
    return _as_po(_blank_catalogue(code))


def install_translation(code: str, source: Source, folder: Path) -> Installed:
    catalogue = _with_translations(code, source)
    translated = sum(1 for message in catalogue if message.id and any(_forms(message)))
    if not translated:
        raise InputError(f"{source.name} holds no translation of any of the pages' texts.")
    compiled = io.BytesIO()
    write_mo(compiled, catalogue)
    path = catalogue_in(folder, code)
    with all_or_nothing(path.parent) as staged:
        (staged / path.name).write_bytes(_as_po(catalogue))
        (staged / path.name).with_suffix(".mo").write_bytes(compiled.getvalue())
    return Installed(translated, len(catalogue))
