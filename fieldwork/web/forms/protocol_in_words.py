"""A protocol, and what is wrong with one, in the words that its forms use."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from django import forms

from fieldwork.protocol.texts import Content
from fieldwork.protocol.translating import StudyLanguage, all_languages
from fieldwork.web.forms.protocol_sections import SECTIONS
from fieldwork.web.forms.wording import WordingForm
from groundwork.errors import InputError
from groundwork.phrases import words

STUDY, DEFAULT_LANGUAGE, LANGUAGE = "study", "default", "language "
_OF_THE_STUDY = {
    "target": "Interviews to complete",
    "lowest_age": "Lowest age",
    "imported_floor": "Lowest value that an import may hold",
}
_PLACE = re.compile(r"(?:^|(?<=\.toml, ))([a-z_]+(?:\[\d+\]|\.[\w-]+)*)(, block \d+)?: ", re.IGNORECASE)


class Part(NamedTuple):
    title: str
    settings: dict[str, str]  # by their labels


def _label(form: type[forms.Form], name: str) -> str:
    field = form.base_fields.get(name)
    return str(field.label) if field and field.label else words(name)


def _settings(form: type[forms.Form], table: Content) -> Iterator[tuple[str, str]]:
    for name, value in table.items():
        field = form.base_fields.get(name)
        choices = dict(getattr(field, "choices", ()))
        shown = field.prepare_value(value) if field else value
        if isinstance(value, bool):
            shown = "Yes" if value else "No"
        elif isinstance(value, float):
            shown = f"{value:g}"
        elif choices:
            shown = ", ".join(
                str(choices.get(one, one)) for one in (value if isinstance(value, list) else [value])
            )
        yield _label(form, name), str(shown)


def _section(name: str, stored: Any) -> dict[str, str]:
    section = SECTIONS[name]
    if name == "design":
        return {
            f"{_label(section.form, part)}: {number}": block
            for part, blocks in stored.items()
            for number, block in enumerate(blocks, 1)
        }
    if not section.is_list:
        return dict(_settings(section.form, stored))
    return {
        f"{number}. {row['name']}": "; ".join(
            f"{label}: {shown}" for label, shown in _settings(section.form, row) if label != "Name" and shown
        )
        for number, row in enumerate(stored, 1)
    }


def parts_in_words(content: Content) -> dict[str, Part]:
    """Each part can be restored on its own."""
    own = {label: f"{content[name]:,}" for name, label in _OF_THE_STUDY.items() if content.get(name)}
    parts = {STUDY: Part("Target and lowest age", own)}
    parts |= {name: Part(section.title, _section(name, content[name])) for name, section in SECTIONS.items()}
    parts[DEFAULT_LANGUAGE] = Part("Default language", {"Language": next(iter(content["languages"]))})
    for code in all_languages(content):
        language = StudyLanguage(content, code)
        settings = dict(_settings(WordingForm, language.about | {"in_use": language.is_in_use}))
        settings |= {
            f"{group}, {label}": language.texts.get(key, "") for key, group, label in language.needed
        }
        parts[LANGUAGE + code] = Part(f"Wording: {language.about['name']}", settings)
    return parts


def restored(now: Content, then: Content, parts: list[str]) -> Content:
    """The sections that change when these parts are put back as they were."""
    changes = {name: then[name] for name in parts if name in SECTIONS}
    if STUDY in parts:
        changes |= {name: then.get(name) for name in _OF_THE_STUDY}
    codes = {part.removeprefix(LANGUAGE) for part in parts if part.startswith(LANGUAGE)}
    for name in ("languages", "translations"):
        current = now.get(name, {})
        merged = current | {code: language for code, language in then[name].items() if code in codes}
        changes[name] = {code: own for code, own in merged.items() if code not in codes or code in then[name]}
    if not changes["languages"]:
        raise InputError("That would leave the study with no language. Tick one to restore too.")
    if DEFAULT_LANGUAGE in parts:
        first = {
            code: changes["languages"][code] for code in then["languages"] if code in changes["languages"]
        }
        changes["languages"] = first | changes["languages"]
    return changes


def plain_problem(problem: str, content: Content) -> str:
    """The checks name a place as a protocol file does, such as `quotas[1].question`."""
    if not (found := _PLACE.search(problem)):
        return problem
    section, *rest = re.findall(r"[^.\[\]]+", found[1])
    place = [SECTIONS[section].title if section in SECTIONS else _OF_THE_STUDY.get(section, words(section))]
    if section in ("languages", "translations") and rest:
        code, *rest = rest
        place = [f"Wording in {all_languages(content).get(code, {}).get('name', code)}"]
    elif section in SECTIONS:
        rest = [part if part.isdecimal() else _label(SECTIONS[section].form, part) for part in rest]
    place += [f"number {part}" if part.isdecimal() else part.replace("_", " ") for part in rest]
    return f"{problem[: found.start()]}{', '.join(place)}{found[2] or ''}: {problem[found.end() :]}"
