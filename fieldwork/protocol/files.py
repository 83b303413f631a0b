"""Read, check and write protocol files."""

import tomllib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import tomli_w
from pydantic import ValidationError

from fieldwork.protocol import packs
from fieldwork.protocol.checks import CHECKS
from fieldwork.protocol.schema import Protocol
from groundwork.errors import InputError, Problem
from groundwork.source import Source
from groundwork.toml import describe_errors, read_toml

FOLDER = Path(__file__).parent
EXAMPLES = {
    "standard": "EQ-5D-5L, standard protocol",
    "three-level": "EQ-5D-3L",
    "youth": "Youth version, valued for a 10-year-old child",
    "ranking-experiment": "Three-arm ranking experiment",
}
FindFile = Callable[[str], Source]


def _no_files(name: str) -> Source:
    raise InputError(f"the file '{name}' was not given with the protocol.")


def example(name: str) -> Protocol:
    return load_protocol(FOLDER / "examples" / f"{name}.toml")


def load_protocol(path: Path) -> Protocol:
    return read_protocol(Source.at(path), lambda name: Source.at(path.parent / name))


def read_protocol(source: Source, find_file: FindFile = _no_files) -> Protocol:
    content = read_toml(source)
    try:
        return build_protocol(content, find_file)
    except InputError as error:
        raise InputError(*(f"{source.name}, {problem}" for problem in error.problems)) from None


def build_protocol(content: dict[str, Any], find_file: FindFile = _no_files) -> Protocol:
    """Fill in the designs and packs that the content names, and check the whole."""
    content = content | {"languages": _with_packs(content.get("languages", {"en": {}}))}
    problems: list[Problem] = []
    broken: set[str] = set()
    try:
        content["design"] = _with_designs(content, find_file)
    except InputError as error:
        problems += error.problems
        broken.add("design")
    try:
        Protocol.model_validate({key: content[key] for key in content.keys() - broken})
    except ValidationError as error:
        problems += describe_errors(error)
        broken |= {str(detail["loc"][0]) for detail in error.errors()}
    protocol = Protocol.model_validate({key: content[key] for key in content.keys() - broken})
    for check, sections in CHECKS:
        if not sections & broken:
            problems += check(protocol)
    if problems:
        raise InputError(*problems)
    return _without_unused_wording(protocol)


def _with_packs(languages: object) -> object:
    if not isinstance(languages, dict):
        return languages
    return {
        code: packs.with_pack(code, language) if isinstance(language, dict) else language
        for code, language in languages.items()
    }


def _without_unused_wording(protocol: Protocol) -> Protocol:
    codes = protocol.instrument.codes
    languages = {
        code: language.model_copy(update={"dimensions": {key: language.dimensions[key] for key in codes}})
        for code, language in protocol.languages.items()
    }
    return protocol.model_copy(update={"languages": languages})


@cache
def standard_designs() -> dict[str, list[str]]:
    return tomllib.loads((FOLDER / "standard-designs.toml").read_text(encoding="utf-8"))


def _fits_standard_designs(content: dict[str, Any]) -> bool:
    try:
        return Protocol(instrument=content.get("instrument", {})).instrument.worst == "55555"
    except ValidationError:
        return False


def _with_designs(content: dict[str, Any], find_file: FindFile) -> object:
    design = content.get("design", {})
    if not isinstance(design, dict):
        return design
    standard = standard_designs() if _fits_standard_designs(content) else {}
    filled, problems = standard | design, []
    for part in ("ctto", "dce"):
        named = design.get(part)
        if named == "standard" and standard:
            filled[part] = standard[part]
        elif named == "standard":
            problems.append(f"design.{part}: the standard design needs five dimensions of five levels.")
        elif isinstance(named, str):
            # It needs pandas, and every command and the server load this module as they start.
            from fieldwork.protocol.design_files import read_blocks  # noqa: PLC0415

            try:
                filled[part] = read_blocks(find_file(named), part)
            except InputError as error:
                problems += [f"design.{part}: {problem}" for problem in error.problems]
    if problems:
        raise InputError(*problems)
    return filled


def as_content(protocol: Protocol) -> dict[str, Any]:
    return protocol.model_dump(mode="json", exclude_none=True)


def as_toml(protocol: Protocol) -> str:
    """The protocol with its designs and all its wording, so that the file stands alone."""
    return tomli_w.dumps(as_content(protocol))
