"""The sheet that a respondent is given, with the consent text. Its facts are filled in from the protocol."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from fieldwork.ethics.consent_text import ConsentText
from fieldwork.models import Study
from fieldwork.protocol import packs
from fieldwork.protocol.arms import as_met_in
from fieldwork.protocol.retention import Kept, months_kept
from fieldwork.protocol.schema import SHEET_FACTS, Protocol
from fieldwork.protocol.texts import PLACEHOLDER
from fieldwork.protocol.words import Words

STAND_INS = Path(__file__).with_name("sheets")
HEADING = "#"
ONLY_FOR = re.compile(r"\[([a-z ]+)\] ")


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
    stand_in = (STAND_INS / f"{stand_in_language(protocol, code)}.txt").read_text(encoding="utf-8")
    return "\n".join(_lines_that_apply(protocol, stand_in.strip().splitlines()))


def _lines_that_apply(protocol: Protocol, lines: list[str]) -> Iterator[str]:
    """A line that begins with names in brackets is only for those kinds of study."""
    kind = "mixed"
    if not protocol.self_completed_arms:
        kind = "interviewed"
    elif not protocol.interviewed_arms:
        kind = "online"
    for line in lines:
        only_for = ONLY_FOR.match(line)
        if not only_for:
            yield line
        elif kind in only_for[1].split():
            yield line[only_for.end() :]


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


def _lines(protocol: Protocol, code: str) -> list[SheetLine]:
    facts = _facts(protocol, Words(protocol, code))
    lines = []
    for line in sheet_text(protocol, code).splitlines():
        if line.strip():
            lines.append(SheetLine(line.startswith(HEADING), _pieces(line.lstrip(HEADING).strip(), facts)))
    return lines


def finished_sheet(protocol: Protocol, code: str) -> list[dict[str, object]]:
    """For an online respondent's first screen. Empty while it has a gap, or is in another language."""
    lines = _lines(protocol, code)
    if is_untranslated(protocol, code) or any(piece.is_lacking for line in lines for piece in line.pieces):
        return []
    return [
        {"is_heading": line.is_heading, "text": "".join(piece.text for piece in line.pieces)}
        for line in lines
    ]


def _as_its_readers_meet_it(protocol: Protocol) -> Protocol:
    """The printed sheet is for those who are interviewed, if any are."""
    if protocol.interviewed_arms:
        return protocol
    return as_met_in(protocol, protocol.self_completed_arms[0])


def information_sheet(study: Study, code: str) -> dict[str, object]:
    """The context of `ethics/sheet.html`."""
    protocol = study.protocol
    return {
        "study": study,
        "words": Words(protocol, code),
        "lines": _lines(protocol, code),
        "consent": ConsentText.of(_as_its_readers_meet_it(protocol), code),
        "is_untranslated": is_untranslated(protocol, code),
    }
