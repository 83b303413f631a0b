"""What the interviewer says of an interview as it starts, and can correct afterwards."""

import unicodedata
import zlib
from collections.abc import Container

from fieldwork.protocol.schema import Protocol
from groundwork.phrases import translatable

LONGEST_RESPONDENT_CODE = 100
MODE_NAMES = {"in_person": "In person", "video": "By video"}
# By their columns in the dataset.
DETAILS = {
    "respondent": "Respondent's code",
    "language": "Language",
    "interview_mode": "Mode",
    "training": "Training mark",
}
# One more, which is given at the start of a trainee's interview with a simulated respondent, and never corrected.
PRACTICE_RESPONDENT = "practice_respondent"
CONTRADICTS = "contradicts"
PRACTICE_RESPONDENTS = {
    "typical": translatable("Answers readily"),
    "non_trader": translatable("Will not give up any time"),
    CONTRADICTS: translatable("Contradicts themselves"),
    "worse_than_dead": translatable("Finds some states worse than dead"),
}


def is_a_detail(protocol: Protocol, name: str, value: str) -> bool:
    if name == "respondent":
        return len(value) <= LONGEST_RESPONDENT_CODE
    allowed: dict[str, Container[str]] = {
        "language": protocol.languages,
        "interview_mode": MODE_NAMES,
        "training": ("0", "1"),
    }
    return value in allowed.get(name, ())


def code_key(code: str) -> str:
    """A respondent's code, whatever its letter case or keyboard."""
    return unicodedata.normalize("NFKC", code).strip().lower()


def fingerprint(respondent: str) -> int:
    """Lets a device tell that a code is taken without listing the team's codes. `details.js` has the same."""
    return zlib.crc32(code_key(respondent).encode())
