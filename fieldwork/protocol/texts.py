"""A language's wording as a flat list of texts, each under a key such as `dimensions.mo.levels.2`."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from babel import Locale, UnknownLocaleError

from fieldwork.protocol import packs
from fieldwork.protocol.questions import STANDARD
from fieldwork.protocol.schema import RATING_ENDS
from groundwork.phrases import listed, words

Content = dict[str, Any]  # a protocol as plain tables, which may be a draft
Texts = dict[str, str]
PLACEHOLDER = re.compile(r"\{\w*\}")
TABLES = ("dimensions", "questions", "years", "text")
SCRIPT = "script_"  # begins the key of every text that only the interviewer sees
ONLINE = "online_"  # and of every text that only someone who answers alone sees
LONGEST_OFFER = 20  # years, in the standard task
EXAMPLES_OF_A_FORM = 4


class Needed(NamedTuple):
    key: str
    group: str
    label: str


def locale_of(code: str) -> Locale | None:
    try:
        return Locale.parse(packs.base_code(code))
    except (UnknownLocaleError, ValueError):
        return None


@lru_cache(maxsize=128)
def plural_forms(code: str) -> dict[str, list[int]]:
    """The forms that a language needs, each with the whole years of an offer that take it."""
    locale = locale_of(code)
    forms = defaultdict(list)
    for years in range(1, LONGEST_OFFER + 1):
        forms[locale.plural_form(years) if locale else "other"].append(years)
    return {**forms, "other": forms.get("other", [])}


def placeholder_problem(key: str, text: str) -> str:
    found = set(PLACEHOLDER.findall(text))
    if key.startswith("years."):  # some languages have a word for two years, with no number in it
        return "its only placeholder can be {count}" if found - {"{count}"} else ""
    if not key.startswith("text."):
        return ""
    needed = set(PLACEHOLDER.findall(packs.pack("en")["text"][key.removeprefix("text.")]))
    return "" if found == needed else f"its placeholders must be {' '.join(sorted(needed)) or 'none'}"


def options_to_word(question: Content) -> Sequence[str]:
    """A rating has words for its two ends."""
    if question.get("kind") == "rating":
        return RATING_ENDS
    return question.get("options", ())


def texts_needed(content: Content, code: str) -> Iterator[Needed]:
    for dimension in content["instrument"]["dimensions"]:
        place = f"dimensions.{dimension['code']}"
        group = f"Dimension {dimension['code'].upper()}"
        yield Needed(f"{place}.name", group, "Name")
        for level in range(1, dimension["levels"] + 1):
            end = {1: ", the best", dimension["levels"]: ", the worst"}.get(level, "")
            yield Needed(f"{place}.levels.{level}", group, f"Level {level}{end}")
    for question in [*content["questions"], *(question.model_dump() for question in STANDARD)]:
        place = f"questions.{question['name']}"
        name = words(question["name"])
        yield Needed(f"{place}.label", "Questions", name)
        for option in options_to_word(question):
            yield Needed(f"{place}.options.{option}", "Questions", f"{name}: {option.replace('_', ' ')}")
    for form, counts in plural_forms(code).items():
        yield Needed(f"years.{form}", "Numbers of years", f"For {_examples(counts)}")
    procedures = [content["interview"], *content["arms"]]
    is_self_completed = any(procedure.get("self_completed") for procedure in procedures)
    asks_for_several = any(question.get("kind") == "several" for question in content["questions"])
    for key in packs.pack("en")["text"]:
        if key == "choose_several" and not asks_for_several:
            continue
        if key.startswith(ONLINE) and not is_self_completed:
            continue
        if not key.startswith(SCRIPT):
            yield Needed(f"text.{key}", "Screens", _label(key))
    for key in packs.pack("en")["text"]:
        if key.startswith(SCRIPT):
            yield Needed(f"text.{key}", "Interviewer's script", words(key.removeprefix(SCRIPT)))


def _label(key: str) -> str:
    return words(key.replace("tto_", "trade-off_").replace("dce_", "choice_"))


def _examples(counts: list[int]) -> str:
    examples = [str(count) for count in counts[:EXAMPLES_OF_A_FORM]]
    if len(counts) > EXAMPLES_OF_A_FORM:
        return ", ".join(examples) + "…"
    return listed(examples) or "any other number"


def _leaves(part: str | Mapping[str, Any] | Sequence[str], key: str) -> Iterator[tuple[str, str]]:
    """Each text within it, under its whole key."""
    if isinstance(part, str):
        yield key, part
    elif isinstance(part, Mapping):
        for name, inner in part.items():
            yield from _leaves(inner, f"{key}.{name}")
    else:
        for position, inner in enumerate(part, 1):
            yield from _leaves(inner, f"{key}.{position}")


def texts_in(tables: Mapping[str, Any]) -> Texts:
    """Those that a language's tables, or an arm's, hold."""
    return {key: text for name in TABLES for key, text in _leaves(tables.get(name, {}), name) if text}


def default_language(content: Content) -> Content:
    return next(iter(content["languages"].values()))


def default_wording(content: Content) -> Texts:
    return flat(default_language(content))


def flat(language: Mapping[str, Any]) -> Texts:
    """With the texts that it lacks for being older than they are."""
    return dict(_leaves(packs.added_text(language.get("pack")), "text")) | texts_in(language)


def nested(texts: Texts) -> Content:
    """The reverse of `flat`, for texts in the order in which they are needed."""
    language: Content = {name: {} for name in TABLES}
    for key, text in texts.items():
        *path, last = key.split(".")
        table = language
        for name in path:
            table = table.setdefault(name, {})
        table[last] = text
    for dimension in language["dimensions"].values():
        dimension["levels"] = list(dimension.get("levels", {}).values())
    return language
