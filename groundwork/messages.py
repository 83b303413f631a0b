"""Notes and errors as data: a code and typed fields. The sentence is made where it is shown.

    warning("long_years", "{heading} was read as years {unit}.", heading=heading, unit=Pointer("time-unit"))

A terminal prints the pointer as `(--time-unit)`, and a page names its own field there. Code asks for a
message's `code`, `level` or `fields`, and never reads its sentence. The text is a literal, so a user's
own words are always in a field. `tests/groundwork/test_messages.py` holds every call to that.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import TypeAlias


class Level(StrEnum):
    ERROR = "error"  # the work stops
    WARNING = "warning"  # the result may mislead
    IGNORED = "ignored"  # something that the user gave was not used
    NOTE = "note"


_LEADS = {Level.WARNING: "Warning: ", Level.IGNORED: "Ignored: "}


@dataclass(frozen=True)
class Option:
    """An option that a sentence speaks of, by its flag without the dashes."""

    name: str
    value: str = ""  # if the sentence speaks of one of its choices


@dataclass(frozen=True)
class Pointer:
    """The option that puts things right. It is shown in brackets."""

    name: str
    example: str = ""  # what to type after the flag


@dataclass(frozen=True)
class Setting:
    """A place in a TOML file. A number is a position in a list, from 1."""

    path: tuple[str | int, ...]


class Naming:
    """Names options and settings as they are typed. A page subclasses it, to name its own fields."""

    def option(self, option: Option) -> str:
        if option.value:
            return f"--{option.name} {option.value}"
        return f"--{option.name}"

    def pointer(self, pointer: Pointer) -> str:
        if pointer.example:
            return f"(--{pointer.name} {pointer.example})"
        return f"(--{pointer.name})"

    def setting(self, setting: Setting) -> str:
        written = ""
        for part in setting.path:
            if isinstance(part, int):
                written += f"[{part}]"
            else:
                written += f".{part}"
        return written.lstrip(".")


AS_TYPED = Naming()
Field: TypeAlias = "str | int | float | Option | Pointer | Setting | Message"


@dataclass(frozen=True)
class Message:
    level: Level
    code: str
    text: str  # with a {placeholder} for each field
    fields: Mapping[str, Field] = field(hash=False)
    advice: "Message | None" = None  # what to try next, which a paper's reader has no use for

    def body(self, naming: Naming = AS_TYPED) -> str:
        """The sentence, without the word that says its level."""
        shown = {name: _shown(value, naming) for name, value in self.fields.items()}
        body = self.text.format_map(shown)
        if self.advice:
            return f"{body} {self.advice.body(naming)}"
        return body

    def sentence(self, naming: Naming = AS_TYPED) -> str:
        return _LEADS.get(self.level, "") + self.body(naming)

    def __str__(self) -> str:
        return self.sentence()

    def has_code(self, code: str) -> bool:
        """Also when it only wraps such a message, as to put a file's name before it."""
        wrapped = [value for value in self.fields.values() if isinstance(value, Message)]
        return self.code == code or any(message.has_code(code) for message in wrapped)

    def with_advice(self, advice: "Message") -> "Message":
        return replace(self, advice=advice)

    def without_advice(self) -> "Message":
        return replace(self, advice=None)


def _shown(value: Field, naming: Naming) -> str | int | float:
    match value:
        case Option():
            return naming.option(value)
        case Pointer():
            return naming.pointer(value)
        case Setting():
            return naming.setting(value)
        case Message():
            return value.body(naming)
    return value


def problem(code: str, text: str, /, **fields: Field) -> Message:
    return Message(Level.ERROR, code, text, fields)


def warning(code: str, text: str, /, **fields: Field) -> Message:
    return Message(Level.WARNING, code, text, fields)


def ignored(code: str, text: str, /, **fields: Field) -> Message:
    return Message(Level.IGNORED, code, text, fields)


def note(code: str, text: str, /, **fields: Field) -> Message:
    return Message(Level.NOTE, code, text, fields)


def sentences(messages: Iterable[Message], naming: Naming = AS_TYPED) -> list[str]:
    return [message.sentence(naming) for message in messages]
