"""Read users' TOML files, and word what is wrong with them."""

import re
import tomllib
from typing import Any

from pydantic import BaseModel, ConfigDict, ValidationError

from groundwork.errors import InputError, quoted
from groundwork.source import MEGABYTE, Source, refuse_if_larger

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
        raise InputError(f"{source.name} is not valid TOML: {error}.") from None
    if "\\u0000" in text or "\\U00000000" in text:
        raise InputError(f"{source.name} holds a NUL character (\\u0000), which cannot be stored.")
    return content


def describe_errors(error: ValidationError) -> list[str]:
    problems = []
    details = error.errors()
    for detail in details:
        where = detail["loc"]
        if detail["type"] == "too_short" and any(
            d["loc"][: len(where)] == where != d["loc"] for d in details
        ):
            continue  # short only because its items, reported already, were left out
        place = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in where)
        message = _PLAIN.get(detail["type"]) or detail["msg"].replace("Input should", "it should")
        if detail["type"] not in ("extra_forbidden", "missing") and not isinstance(
            detail["input"], dict | list
        ):
            message += f" (found {quoted(detail['input'])})"
        problems.append(f"{place.lstrip('.')}: {message}.")
    return problems
