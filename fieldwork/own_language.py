"""The interviewers' own languages, in which Django's translation words their pages, messages and sheets.

What respondents see is not here: that is a study's wording.
"""

import gettext
from collections.abc import Callable
from contextlib import AbstractContextManager
from datetime import date
from functools import cache, wraps
from pathlib import Path
from typing import Any, NamedTuple, TypeVar, cast

from babel.dates import format_date
from babel.messages import Catalog
from babel.messages.pofile import read_po
from django.conf import settings
from django.http import HttpRequest
from django.template.response import SimpleTemplateResponse
from django.utils import translation
from django.utils.translation.trans_real import parse_accept_lang_header

from fieldwork.protocol.packs import base_code
from fieldwork.protocol.texts import locale_of

AnyView = TypeVar("AnyView", bound=Callable[..., Any])
ENGLISH = "en"
SHIPPED = Path(__file__).with_name("locale")
MODEL_TRANSLATED = "model-translated"  # as a catalogue's translator; the pages and sheets then say so
PLURALS_LISTED = 200  # every language's rule repeats after that; `language.js` reads the list


class OwnLanguage(NamedTuple):
    code: str
    name: str
    direction: str


def catalogue_in(folder: Path, code: str) -> Path:
    """Its .mo file stands beside it."""
    return folder / translation.to_locale(code) / "LC_MESSAGES" / "django.po"


@cache
def catalogues() -> dict[str, Path]:
    """By language. One that the installation has loaded takes the place of the one that is shipped."""
    found = {}
    for folder in (SHIPPED, *map(Path, settings.LOCALE_PATHS)):
        for path in sorted(folder.glob("*/LC_MESSAGES/django.po")):
            found[translation.to_language(path.parents[1].name)] = path
    return found


def own_language(code: str) -> OwnLanguage:
    """English for one that is not known."""
    locale = locale_of(code) if code in catalogues() else None
    if not locale:
        return OwnLanguage(ENGLISH, "English", "ltr")
    name = (locale.display_name or code).capitalize()
    if code != base_code(code):
        name += f" ({code})"
    return OwnLanguage(code, name, locale.text_direction)


def speaking(code: str) -> AbstractContextManager[None]:
    """Within it, `gettext` gives that language."""
    return translation.override(code if code in catalogues() else settings.LANGUAGE_CODE)


def now_speaking() -> OwnLanguage:
    return own_language(translation.get_language() or ENGLISH)


def own_date(day: date, style: str = "long") -> str:
    """In the language that is being spoken. `style` is Babel's."""
    code = now_speaking().code
    return format_date(day, style, locale="en_GB" if code == ENGLISH else translation.to_locale(code))


def language_of(request: HttpRequest) -> str:
    """Until someone has a language of their own, it is their browser's."""
    own = getattr(request.user, "language", "")
    if own:
        return own
    for wanted, _ in parse_accept_lang_header(request.headers.get("Accept-Language", "")):
        for code in (wanted, base_code(wanted)):
            if code == ENGLISH or code in catalogues():
                return code
    return ENGLISH


def in_own_language(view: AnyView) -> AnyView:
    """For a page that interviewers read."""

    @wraps(view)
    def translated(request: HttpRequest, *args: Any, **parts: Any) -> Any:
        code = language_of(request)
        vars(request)["own_language"] = own_language(code)
        with speaking(code):
            response = view(request, *args, **parts)
            if isinstance(response, SimpleTemplateResponse):  # which would be rendered later, in English
                response.render()
            return response

    return cast(AnyView, translated)


@cache
def catalogues_for_the_browser() -> dict[str, dict[str, object]]:
    """Only the texts that its code uses."""
    return {code: own_language(code)._asdict() | _for_the_browser(code) for code in catalogues()}


@cache
def _read(path: Path) -> Catalog:
    with path.open("rb") as file:
        return read_po(file)


def is_model_translated(code: str) -> bool:
    return code in catalogues() and _read(catalogues()[code]).last_translator == MODEL_TRANSLATED


def _for_the_browser(code: str) -> dict[str, object]:
    catalogue = _read(catalogues()[code])
    texts = {}
    for message in catalogue:
        is_in_a_script = any(name.endswith(".js") for name, _ in message.locations)
        is_translated = all(message.string) if message.pluralizable and message.string else message.string
        if is_in_a_script and is_translated and not message.fuzzy:
            texts[message.id[0] if message.pluralizable else message.id] = message.string
    form_of = gettext.c2py(catalogue.plural_expr)
    return {
        "is_model_translated": is_model_translated(code),
        "texts": texts,
        "plurals": [form_of(count) for count in range(PLURALS_LISTED)],
    }
