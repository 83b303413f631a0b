"""The sheet that a respondent is given, with the consent text. Its facts are filled in from the protocol."""

import re
from pathlib import Path
from typing import NamedTuple

from fieldwork.ethics.consent_text import ConsentText
from fieldwork.models import Study
from fieldwork.protocol import packs
from fieldwork.protocol.retention import Kept, months_kept
from fieldwork.protocol.schema import SHEET_FACTS, Protocol
from fieldwork.protocol.texts import PLACEHOLDER
from fieldwork.protocol.words import Words

STAND_INS = Path(__file__).with_name("sheets")
HEADING = "#"


class Piece(NamedTuple):
    text: str
    is_lacking: bool = False


class SheetLine(NamedTuple):
    is_heading: bool
    pieces: list[Piece]


def stand_in_language(protocol: Protocol, code: str) -> str:
    pack = protocol.languages[code].pack
    return pack if pack and pack in packs.NAMES else "en"


def sheet_text(protocol: Protocol, code: str) -> str:
    """The study's own, or else the stand-in."""
    if code in protocol.information_sheets:
        return protocol.information_sheets[code]
    return (STAND_INS / f"{stand_in_language(protocol, code)}.txt").read_text(encoding="utf-8").strip()


def is_untranslated(protocol: Protocol, code: str) -> bool:
    has_its_own = code in protocol.information_sheets
    return not has_its_own and stand_in_language(protocol, code) != packs.base_code(code)


def _facts(protocol: Protocol, words: Words) -> dict[str, str]:
    """By placeholder. One that the study has not given is empty."""
    facts = {"{institution}": protocol.ethics.institution, "{contact}": protocol.ethics.contact}
    facts["{approval}"] = protocol.ethics.approval
    for name, part in (("{codes_kept}", Kept.CODES), ("{answers_kept}", Kept.STUDY)):
        months = months_kept(protocol.retention, part)
        facts[name] = "" if months is None else words.period(months)
    return facts


def _pieces(line: str, facts: dict[str, str]) -> list[Piece]:
    pieces = []
    for part in re.split(f"({PLACEHOLDER.pattern})", line):
        if part not in facts:
            pieces.append(Piece(part))
        elif facts[part]:
            pieces.append(Piece(facts[part]))
        else:
            pieces.append(Piece(f"[{SHEET_FACTS[part]}]", is_lacking=True))
    return pieces


def information_sheet(study: Study, code: str) -> dict[str, object]:
    """The context of `ethics/sheet.html`."""
    protocol = study.protocol
    words = Words(protocol, code)
    facts = _facts(protocol, words)
    lines = []
    for line in sheet_text(protocol, code).splitlines():
        if line.strip():
            lines.append(SheetLine(line.startswith(HEADING), _pieces(line.lstrip(HEADING).strip(), facts)))
    return {
        "study": study,
        "words": words,
        "lines": lines,
        "consent": ConsentText.of(protocol, code),
        "is_untranslated": is_untranslated(protocol, code),
    }
