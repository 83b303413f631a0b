"""The stand-in language packs that a protocol can start from."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any

FOLDER = Path(__file__).with_name("languages")
NAMES = ("en", "es", "ar")
_BESIDE_THE_LANGUAGE = ("added_text", "second_examples", "self_completed")


@cache
def _file(name: str) -> dict[str, Any]:
    return tomllib.loads((FOLDER / f"{name}.toml").read_text(encoding="utf-8"))


def added_text(name: str | None) -> dict[str, str]:
    """The texts that older protocols and stock lack. Without a pack, they are in English."""
    return _file(name if name in NAMES else "en")["added_text"]


def second_examples(name: str | None) -> dict[str, str]:
    """Those that fit any first example."""
    return _file(name if name in NAMES else "en")["second_examples"]


def for_self_completion(name: str | None, text: dict[str, str]) -> dict[str, str]:
    """The texts that take the place of stand-ins that fit only an interview. A study's own words are left alone."""
    of_the_pack = _file(name if name in NAMES else "en")
    return {
        key: alone
        for key, alone in of_the_pack["self_completed"].items()
        if text[key] == of_the_pack["text"][key]
    }


@cache
def pack(name: str) -> dict[str, Any]:
    content = {key: part for key, part in _file(name).items() if key not in _BESIDE_THE_LANGUAGE}
    return content | {"text": content["text"] | added_text(name)}


def laid_over(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """A copy of `base` with `changes`, table by table."""
    merged = dict(base)
    for key, change in changes.items():
        both_tables = isinstance(change, dict) and isinstance(base.get(key), dict)
        merged[key] = laid_over(base[key], change) if both_tables else change
    return merged


def base_code(code: str) -> str:
    """A language's code without its script or region."""
    return code.split("-")[0]


def with_pack(code: str, language: dict[str, Any]) -> dict[str, Any]:
    """Fill what a language leaves out from the pack it names, or else the pack of its code."""
    name = language.get("pack", base_code(code))
    return laid_over(pack(name) | {"pack": name}, language) if name in NAMES else language
