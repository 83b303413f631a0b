"""A protocol, and what is wrong with one, in the words that its forms use."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from django import forms

from fieldwork.protocol.schema import Online
from fieldwork.protocol.texts import Content, texts_in
from fieldwork.protocol.translating import StudyLanguage, all_languages
from fieldwork.protocol.waves import FIRST_WAVE
from fieldwork.web.forms.arms import ON_OTHER_PAGES
from fieldwork.web.forms.online import OnlineForm
from fieldwork.web.forms.protocol_sections import SECTIONS
from fieldwork.web.forms.questions import ConditionField, OptionsField
from fieldwork.web.forms.wording import AboutLanguageForm, MarkedWordsField
from groundwork.errors import InputError
from groundwork.messages import Naming, Setting
from groundwork.phrases import words

# The keys of the parts that are not sections. That of a language's wording ends in its code.
STUDY = "study"
DEFAULT_LANGUAGE = "default"
SHEETS = "information_sheets"
INSTRUMENT = "instrument"
WAVES = "waves"
ONLINE = "online"
ONLINE_TITLE = "Panel and screening"
LANGUAGE = "language "
_OF_THE_STUDY = {
    "target": "Interviews to complete",
    "lowest_age": "Lowest age",
    "imported_floor": "Lowest value that an import may hold",
}
_WORDING_SECTIONS = ("languages", "translations")


class Part(NamedTuple):
    title: str
    settings: dict[str, str]  # by their labels


def _label(form: type[forms.Form], name: str) -> str:
    field = form.base_fields.get(name)
    return str(field.label) if field and field.label else words(name)


def _shown(field: forms.Field | None, value: object) -> str:
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, float):
        return f"{value:g}"
    if isinstance(field, ConditionField) and isinstance(value, dict):
        return f"{value['question']}: {', '.join(value['answers'])}"
    if isinstance(field, MarkedWordsField | OptionsField) and isinstance(value, list):
        return ", ".join(value)
    if field is None:
        return str(value)
    choices = dict(getattr(field, "choices", ()))
    if not choices:
        return str(field.prepare_value(value))
    chosen = value if isinstance(value, list) else [value]
    return ", ".join(str(choices.get(one, one)) for one in chosen)


def _settings(form: type[forms.Form], table: Content) -> Iterator[tuple[str, str]]:
    for name, value in table.items():
        yield _label(form, name), _shown(form.base_fields.get(name), value)


def _section(name: str, stored: Any) -> dict[str, str]:
    section = SECTIONS[name]
    if name == "design":
        return dict(_blocks(section.form, stored))
    if name == "arms":
        return dict(setting for number, arm in enumerate(stored, 1) for setting in _arm(number, arm))
    if section.is_list:
        return {f"{number}. {row['name']}": _row(section.form, row) for number, row in enumerate(stored, 1)}
    return dict(_settings(section.form, stored))


def _instrument(instrument: Content) -> dict[str, str]:
    dimensions = [f"{one['code'].upper()} ({one['levels']} levels)" for one in instrument["dimensions"]]
    return {"Name": instrument["name"], "Dimensions": ", ".join(dimensions)}


def _arm(number: int, arm: Content) -> Iterator[tuple[str, str]]:
    name = f"{number}. {arm['name']}"
    in_its_form = {key: value for key, value in arm.items() if key not in (*ON_OTHER_PAGES, "qc")}
    yield name, _row(SECTIONS["arms"].form, in_its_form | arm["qc"])
    for section in ("design", "quotas"):
        for label, setting in _section(section, arm[section]).items():
            yield f"{name}, {section_title(section)}, {label}", setting
    for code, wording in arm["languages"].items():
        for key, text in texts_in(wording).items():
            yield f"{name}, {code}, {words(key.removeprefix('text.').replace('.', ' '))}", text


def _waves(waves: list[Content]) -> Iterator[tuple[str, str]]:
    for number, wave in enumerate(waves, FIRST_WAVE + 1):
        yield f"Wave {number}, arm", wave.get("arm", "")
        yield f"Wave {number}, priors", wave["priors"]
        yield f"Wave {number}, pairs", "\n".join(wave["dce"])


def _online(online: Content) -> dict[str, str]:
    screened = [f"{one['question']}: {', '.join(one['answers'])}" for one in online["screen_out"]]
    return dict(_settings(OnlineForm, online | {"screen_out": "; ".join(screened)}))


def _blocks(form: type[forms.Form], design: dict[str, list[str]]) -> Iterator[tuple[str, str]]:
    for part, blocks in design.items():
        for number, block in enumerate(blocks, 1):
            yield f"{_label(form, part)}: {number}", block


def _row(form: type[forms.Form], row: Content) -> str:
    unnamed = {name: value for name, value in row.items() if name != "name"}
    return "; ".join(f"{label}: {shown}" for label, shown in _settings(form, unnamed) if shown)


def parts_in_words(content: Content) -> dict[str, Part]:
    """Each part can be restored on its own."""
    numbers = {label: f"{content[name]:,}" for name, label in _OF_THE_STUDY.items() if content.get(name)}
    parts = {STUDY: Part("Target and lowest age", numbers)}
    parts[INSTRUMENT] = Part("Instrument", _instrument(content[INSTRUMENT]))
    parts |= {name: Part(section.title, _section(name, content[name])) for name, section in SECTIONS.items()}
    parts[WAVES] = Part("Waves", dict(_waves(content[WAVES])))
    if content[ONLINE] != Online().model_dump(mode="json"):
        parts[ONLINE] = Part(ONLINE_TITLE, _online(content[ONLINE]))
    parts[DEFAULT_LANGUAGE] = Part("Default language", {"Language": next(iter(content["languages"]))})
    parts[SHEETS] = Part("Information sheets", content[SHEETS])
    for code in all_languages(content):
        language = StudyLanguage(content, code)
        settings = dict(_settings(AboutLanguageForm, language.about | {"in_use": language.is_in_use}))
        for key, group, label in language.needed:
            settings[f"{group}, {label}"] = language.texts.get(key, "")
        parts[LANGUAGE + code] = Part(f"Wording: {language.about['name']}", settings)
    return parts


def restored(now: Content, then: Content, parts: list[str]) -> Content:
    """The sections that change when these parts are put back as they were."""
    changes = {name: then[name] for name in parts if name in (*SECTIONS, INSTRUMENT, SHEETS, WAVES, ONLINE)}
    if STUDY in parts:
        changes |= {name: then.get(name) for name in _OF_THE_STUDY}
    codes = {part.removeprefix(LANGUAGE) for part in parts if part.startswith(LANGUAGE)}
    for name in _WORDING_SECTIONS:
        changes[name] = _restored_languages(now.get(name, {}), then[name], codes)
    languages = changes["languages"]
    if not languages:
        raise InputError("That would leave the study with no language. Tick one to restore too.")
    if DEFAULT_LANGUAGE in parts:  # which is the first
        in_the_old_order = {code: languages[code] for code in then["languages"] if code in languages}
        changes["languages"] = in_the_old_order | languages
    return changes


def _restored_languages(now: Content, then: Content, codes: set[str]) -> Content:
    """To restore a language that was not there is to remove it."""
    languages = now | {code: language for code, language in then.items() if code in codes}
    for code in codes - then.keys():
        languages.pop(code, None)
    return languages


def section_title(name: str) -> str:
    if name in SECTIONS:
        return SECTIONS[name].title
    if name == ONLINE:
        return ONLINE_TITLE
    return words(name)


class FormNaming(Naming):
    """Names a setting by its form and its field, where a file would have `quotas[1].question`."""

    def __init__(self, content: Content) -> None:
        self._languages = all_languages(content)

    def setting(self, setting: Setting) -> str:
        section, *keys = map(str, setting.path)
        title = _OF_THE_STUDY.get(section, section_title(section))
        if section in _WORDING_SECTIONS and keys:
            code = keys.pop(0)
            title = f"Wording in {self._languages.get(code, {}).get('name', code)}"
        return ", ".join([title, *(_key_in_words(section, key) for key in keys)])


def _key_in_words(section: str, key: str) -> str:
    if key.isdecimal():
        return f"number {key}"
    if section in SECTIONS:
        return _label(SECTIONS[section].form, key)
    return key.replace("_", " ")
