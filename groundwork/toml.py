"""Read users' TOML files, and word what is wrong with them."""

import re
import tomllib
from typing import Any

from pydantic import BaseModel, ConfigDict, ValidationError
from pydantic_core import ErrorDetails

from groundwork.errors import InputError, quoted
from groundwork.messages import Message, Setting, problem
from groundwork.source import MEGABYTE, Source, refuse_if_larger

SettingPath = tuple[str | int, ...]
LARGEST_TOML = 2 * MEGABYTE
_PLAIN = {
    "extra_forbidden": "there is no such setting; check its spelling",
    "missing": "this setting is needed",
    "string_pattern_mismatch": "use a short name of small letters, digits and _",
    "model_type": "this should be a table, such as [name]",
    "dict_type": "this should be a table, such as [name]",
    "tuple_type": "this should be a list in square brackets",
    "string_too_short": "this cannot be empty",
    "string_type": "this should be text in quotation marks",
}


class Section(BaseModel):
    """A table of a TOML file. A misspelt key is an error, never ignored."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


def read_toml(source: Source) -> dict[str, Any]:
    refuse_if_larger(source.name, len(source.content), LARGEST_TOML)
    text = re.sub(r"\r\n?", "\n", source.text())
    if not text.strip():
        raise InputError(f"{source.name} is empty.")
    try:
        content = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(
            problem("not_toml", "{file} is not valid TOML: {reason}.", file=source.name, reason=str(error))
        ) from None
    if "\\u0000" in text or "\\U00000000" in text:
        raise InputError(f"{source.name} holds a NUL character (\\u0000), which cannot be stored.")
    return content


def bad_setting(path: SettingPath, reason: str) -> Message:
    return problem("bad_setting", "{where}: {reason}.", where=Setting(path), reason=reason)


def setting_of(message: Message) -> Setting | None:
    """The setting that a problem is about."""
    where = message.fields.get("where")
    return where if isinstance(where, Setting) else None


def in_toml_file(source: Source, error: InputError) -> InputError:
    """The same problems, each after the file's name."""
    return InputError(
        *(
            problem("in_toml_file", "{file}, {fault}", file=source.name, fault=fault)
            for fault in error.messages
        )
    )


def describe_errors(error: ValidationError) -> list[Message]:
    """What pydantic refused, each with its place in the file."""
    details = error.errors()
    return [
        bad_setting(_path(detail), _reason(detail))
        for detail in details
        if not _follows_from_others(detail, details)
    ]


def _follows_from_others(detail: ErrorDetails, details: list[ErrorDetails]) -> bool:
    """A list may be too short only because pydantic left out its bad items, which are reported too."""
    if detail["type"] != "too_short":
        return False
    path = detail["loc"]
    return any(other["loc"] != path and other["loc"][: len(path)] == path for other in details)


def _path(detail: ErrorDetails) -> SettingPath:
    """People count the items of a list from 1."""
    return tuple(part + 1 if isinstance(part, int) else part for part in detail["loc"])


def _reason(detail: ErrorDetails) -> str:
    # Pydantic's own sentences are all that it gives for the rarer faults.
    reason = _PLAIN.get(detail["type"]) or detail["msg"].replace("Input should", "it should")
    is_about_the_key = detail["type"] in ("extra_forbidden", "missing")
    if is_about_the_key or isinstance(detail["input"], dict | list):
        return reason
    return f"{reason} (found {quoted(detail['input'])})"
