"""Checks of the languages, their texts and the information sheets."""

import re
from collections.abc import Container, Iterator

from fieldwork.protocol import packs
from fieldwork.protocol.checks.common import first_few
from fieldwork.protocol.questions import STANDARD
from fieldwork.protocol.schema import SHEET_FACTS, ArmWording, Language, Protocol
from fieldwork.protocol.texts import (
    LONGEST_OFFER,
    PLACEHOLDER,
    locale_of,
    options_to_word,
    placeholder_problem,
    plural_forms,
    texts_in,
)
from groundwork.messages import Message
from groundwork.toml import SettingPath, bad_setting

LANGUAGE_CODE = re.compile(r"[a-z]{2,3}(-[A-Z][a-z]{3})?(-([A-Z]{2}|[0-9]{3}))?")


def language_problems(protocol: Protocol) -> Iterator[Message]:
    if not protocol.languages:
        yield bad_setting(("languages",), "a study needs at least one")
    for code, language in protocol.languages.items():
        path = ("languages", code)
        if not LANGUAGE_CODE.fullmatch(code):
            yield bad_setting(path, "name a language by its code, such as en, pt-BR or zh-Hans")
        if language.pack and language.pack not in packs.NAMES:
            yield bad_setting((*path, "pack"), f"the packs are {', '.join(packs.NAMES)}")
        yield from _screen_wording((*path, "text"), language)
        missing = sorted(plural_forms(code).keys() - language.years.keys())
        if missing:
            yield bad_setting(
                (*path, "years"), f"this language also needs the plural forms {', '.join(missing)}"
            )
        yield from _longer_lives((*path, "years"), code, language, protocol)
        yield from _dimension_wording((*path, "dimensions"), language, protocol)
        yield from _question_wording((*path, "questions"), language, protocol)


def _longer_lives(path: SettingPath, code: str, language: Language, protocol: Protocol) -> Iterator[Message]:
    """A form may spell its number out if it has only one. In Russian, that for 1 year is also that for 21."""
    longest = 2 * max(procedure.ctto_years for procedure in protocol.procedures)  # with the lead time
    locale = locale_of(code)
    for years in range(LONGEST_OFFER + 1, longest + 1):
        form = locale.plural_form(years) if locale else "other"
        if any(name == form and "{count}" not in text for name, text in language.years.items()):
            yield bad_setting((*path, form), f"it is also used for {years} years, so it needs {{count}}")
            return


def _screen_wording(path: SettingPath, language: Language) -> Iterator[Message]:
    expected = packs.pack("en")["text"]
    missing = [key for key in expected if key not in language.text]
    if missing:
        yield bad_setting(path, f"no wording for {first_few(missing)}. Add it, or start from a pack")
    for key, wording in language.text.items():
        if key not in expected:
            yield bad_setting((*path, key), "no screen uses this key")
            continue
        reason = placeholder_problem(f"text.{key}", wording)
        if reason:
            yield bad_setting((*path, key), reason)


def _dimension_wording(path: SettingPath, language: Language, protocol: Protocol) -> Iterator[Message]:
    unworded = []
    for dimension in protocol.instrument.dimensions:
        wording = language.dimensions.get(dimension.code)
        if not wording or len(wording.levels) != dimension.levels:
            unworded.append(dimension)
    if len(unworded) == 1:
        yield bad_setting((*path, unworded[0].code), f"give its name and {unworded[0].levels} levels")
    elif unworded:
        named = first_few([f"{dimension.code} ({dimension.levels} levels)" for dimension in unworded])
        yield bad_setting(path, f"give a name and each level's wording for {named}")


def _question_wording(path: SettingPath, language: Language, protocol: Protocol) -> Iterator[Message]:
    questions = [*STANDARD, *protocol.questions]
    unlabelled = [question.name for question in questions if question.name not in language.questions]
    if len(unlabelled) == 1:
        yield bad_setting((*path, unlabelled[0]), "the question has no label in this language")
    elif unlabelled:
        yield bad_setting(path, f"these have no label in this language: {first_few(unlabelled)}")
    for question in questions:
        if question.name in unlabelled:
            continue
        worded = language.questions[question.name].options
        unworded = [option for option in options_to_word(question.model_dump()) if option not in worded]
        if unworded:
            yield bad_setting((*path, question.name, "options"), f"no wording for {first_few(unworded)}")


def arm_wording_problems(protocol: Protocol) -> Iterator[Message]:
    for number, arm in enumerate(protocol.arms, 1):
        for code, wording in arm.languages.items():
            path = ("arms", number, "languages", code)
            if code in protocol.languages:
                yield from _arm_wording(path, wording, protocol, code)
            else:
                yield bad_setting(
                    path, "an arm only rewords the study's languages, so add it to the study first"
                )


def _arm_wording(path: SettingPath, wording: ArmWording, protocol: Protocol, code: str) -> Iterator[Message]:
    language = protocol.languages[code]
    levels = dict(zip(protocol.instrument.codes, protocol.instrument.levels, strict=True))
    known: dict[str, Container[str]] = {
        "text": language.text,
        "dimensions": levels,
        "questions": language.questions,
    }
    unknown = [
        f"{table}.{key}"
        for table, keys in known.items()
        for key in getattr(wording, table)
        if key not in keys
    ]
    if unknown:
        yield bad_setting(path, f"the study has no wording by the name of {first_few(unknown)}")
        return
    for name, dimension in wording.dimensions.items():
        if len(dimension.levels) not in (0, levels[name]):
            yield bad_setting(
                (*path, "dimensions", name), f"give all {levels[name]} levels; an empty one is the study's"
            )
    for name, question in wording.questions.items():
        unknown = [option for option in question.options if option not in language.questions[name].options]
        if unknown:
            yield bad_setting((*path, "questions", name), f"it has no option {first_few(unknown)}")
    for key, text in texts_in(wording.model_dump(include={"text", "years"})).items():
        reason = placeholder_problem(key, text)
        if reason:
            yield bad_setting((*path, *key.split(".")), reason)


def translation_problems(protocol: Protocol) -> Iterator[Message]:
    for code in protocol.translations:
        if code in protocol.languages or not LANGUAGE_CODE.fullmatch(code):
            yield bad_setting(
                ("translations", code), "name it by the code of a language that is not yet in use"
            )


def sheet_problem(text: str) -> str:
    for found in PLACEHOLDER.findall(text):
        if found not in SHEET_FACTS:
            return f"{found} is not one of {', '.join(SHEET_FACTS)}"
    return ""


def sheet_problems(protocol: Protocol) -> Iterator[Message]:
    """That of a language which was removed stays, for when it is restored."""
    for code, text in protocol.information_sheets.items():
        if not LANGUAGE_CODE.fullmatch(code):
            yield bad_setting(("information_sheets", code), "name it by its language's code, such as en")
        elif sheet_problem(text):
            yield bad_setting(("information_sheets", code), sheet_problem(text))
