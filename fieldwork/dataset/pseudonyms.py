"""The ids in a de-identified export. They follow from the study's secret, so every export has the same ones."""

import hashlib
import hmac
from collections.abc import Iterable

# Long enough that two names in one study never meet. The letter keeps a spreadsheet from reading a number.
PERSON = ("P", 12)
INTERVIEWER = ("I", 8)


def pseudonyms(names: Iterable[str], form: tuple[str, int], secret: str) -> dict[str, str]:
    letter, digits = form

    def pseudonym(name: str) -> str:
        signed = hmac.new(secret.encode(), f"{letter} {name}".encode(), hashlib.sha256)
        return letter + signed.hexdigest()[:digits]

    return {name: name and pseudonym(name) for name in set(names)}
