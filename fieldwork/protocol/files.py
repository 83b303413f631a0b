"""Read, check and write protocol files."""

import tomllib
from collections import defaultdict
from collections.abc import Callable
from functools import cache
from pathlib import Path

import tomli_w
from pydantic import ValidationError

from fieldwork.protocol import packs
from fieldwork.protocol.checks import CHECKS
from fieldwork.protocol.schema import ArmLimits, Protocol, Thresholds
from fieldwork.protocol.texts import Content
from groundwork.errors import InputError
from groundwork.messages import Message, Setting, problem
from groundwork.source import Source
from groundwork.toml import SettingPath, bad_setting, describe_errors, in_toml_file, read_toml, setting_of

FOLDER = Path(__file__).parent
EXAMPLES = {
    "standard": "EQ-5D-5L, standard protocol",
    "three-level": "EQ-5D-3L",
    "youth": "Youth version, valued for a 10-year-old child",
    "youth-international": "International youth protocol: choices online, and cTTO in interviews",
    "ranking-experiment": "Three-arm ranking experiment",
}
MOST_PROBLEMS_OF_A_SECTION = 6
MOST_PROBLEMS = 30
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
        raise in_toml_file(source, error) from None


def build_protocol(content: Content, find_file: FindFile = _no_files) -> Protocol:
    """Fill in the designs and packs that the content names, and check the whole."""
    content = content | {"languages": _with_packs(content.get("languages", {"en": {}}))}
    problems: list[Message] = []
    broken: set[str] = set()  # sections; the rest are still checked, so that all faults are told at once
    for name, filled in (("design", _design), ("arms", _arms), ("waves", _waves)):
        try:
            content[name] = filled(content, find_file)
        except InputError as error:
            problems += error.messages
            broken.add(name)
    try:
        _validated(content, without=broken)
    except ValidationError as error:
        problems += describe_errors(error)
        broken |= {str(detail["loc"][0]) for detail in error.errors()}
    protocol = _validated(content, without=broken)
    for check, sections in CHECKS:
        if not sections & broken:
            problems += check(protocol)
    if problems:
        raise InputError(*_first_of_each_section(problems))
    return _without_unused_wording(protocol)


def _first_of_each_section(problems: list[Message]) -> list[Message]:
    """A slip that is repeated through a long list must not bury the other sections' problems."""
    by_section: dict[str | int, list[Message]] = defaultdict(list)
    for fault in problems:
        setting = setting_of(fault)
        by_section[setting.path[0] if setting else ""].append(fault)
    told = []
    for section, faults in by_section.items():
        if len(faults) <= MOST_PROBLEMS_OF_A_SECTION:
            told += faults
            continue
        first = faults[: MOST_PROBLEMS_OF_A_SECTION - 1]
        more = len(faults) - len(first)
        told += [*first, bad_setting((section,), f"{more:,} more problems follow these. Mend these first")]
    return told[:MOST_PROBLEMS]


def _validated(content: Content, *, without: set[str]) -> Protocol:
    return Protocol.model_validate({key: section for key, section in content.items() if key not in without})


def _with_packs(languages: object) -> object:
    if not isinstance(languages, dict):
        return languages
    filled = dict(languages)
    for code, language in languages.items():
        if isinstance(language, dict):
            filled[code] = packs.with_pack(code, language)
    return filled


def _without_unused_wording(protocol: Protocol) -> Protocol:
    languages = {}
    for code, language in protocol.languages.items():
        dimensions = {dimension: language.dimensions[dimension] for dimension in protocol.instrument.codes}
        languages[code] = language.model_copy(update={"dimensions": dimensions})
    return protocol.model_copy(update={"languages": languages})


@cache
def standard_designs() -> dict[str, list[str]]:
    return tomllib.loads((FOLDER / "standard-designs.toml").read_text(encoding="utf-8"))


def _fits_standard_designs(content: Content) -> bool:
    try:
        return Protocol(instrument=content.get("instrument", {})).instrument.worst == "55555"
    except ValidationError:
        return False


def _design(content: Content, find_file: FindFile) -> object:
    design = content.get("design", {})
    if not isinstance(design, dict):
        return design
    standard = standard_designs() if _fits_standard_designs(content) else {}
    return standard | _with_blocks(("design",), design, content, find_file)


def _arms(content: Content, find_file: FindFile) -> object:
    arms = content.get("arms", [])
    if not isinstance(arms, list | tuple):
        return arms
    filled = [dict(arm) if isinstance(arm, dict) else arm for arm in arms]
    for number, arm in enumerate(filled, 1):
        if isinstance(arm, dict) and isinstance(arm.get("design"), dict):
            arm["design"] = _with_blocks(("arms", number, "design"), arm["design"], content, find_file)
        if isinstance(arm, dict) and isinstance(arm.get("qc"), dict):
            arm["qc"] = _limits_of_flags(("arms", number, "qc"), arm["qc"], content.get("qc"))
    return filled


def _limits_of_flags(path: SettingPath, limits: Content, of_the_study: object) -> Content:
    """An arm's table may be a copy of the study's, whose other settings it then only repeats."""
    usual = Thresholds().model_dump() | (of_the_study if isinstance(of_the_study, dict) else {})
    for_every_arm = Thresholds.model_fields.keys() - ArmLimits.model_fields.keys()
    for name, given in limits.items():
        if name in for_every_arm and given != usual[name]:
            reason = "it holds for the interviews of all arms together, so set it for the study"
            raise InputError(bad_setting((*path, name), reason))
    return {name: given for name, given in limits.items() if name not in for_every_arm}


def _waves(content: Content, find_file: FindFile) -> object:
    waves = content.get("waves", [])
    if not isinstance(waves, list | tuple):
        return waves
    return [
        _with_blocks(("waves", number), wave, content, find_file) if isinstance(wave, dict) else wave
        for number, wave in enumerate(waves, 1)
    ]


def _with_blocks(path: SettingPath, design: Content, content: Content, find_file: FindFile) -> Content:
    """With the blocks themselves, where it names the standard ones or a file."""
    filled = dict(design)
    problems: list[Message] = []
    for part in ("ctto", "dce"):
        named = design.get(part)
        if named == "standard" and _fits_standard_designs(content):
            filled[part] = standard_designs()[part]
        elif named == "standard":
            problems.append(
                bad_setting((*path, part), "the standard design needs five dimensions of five levels")
            )
        elif isinstance(named, str):
            # It needs pandas, and every command and the server load this module as they start.
            from fieldwork.protocol.design_files import read_blocks  # noqa: PLC0415

            try:
                filled[part] = read_blocks(find_file(named), part)
            except InputError as error:
                problems += [_in_design_file((*path, part), fault) for fault in error.messages]
    if problems:
        raise InputError(*problems)
    return filled


def _in_design_file(path: SettingPath, fault: Message) -> Message:
    return problem("in_design_file", "{where}: {fault}", where=Setting(path), fault=fault)


def as_content(protocol: Protocol) -> Content:
    return protocol.model_dump(mode="json", exclude_none=True)


def as_toml(protocol: Protocol) -> str:
    """The protocol with its designs and all its wording, so that the file stands alone."""
    return tomli_w.dumps(as_content(protocol))
