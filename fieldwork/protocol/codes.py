"""Short codes for the data, made from the words that a manager typed."""

import re
from collections.abc import Container, Iterable
from itertools import count

from groundwork.phrases import unaccented


def plain_words(text: str) -> list[str]:
    """In small letters and digits. A text in another script has none."""
    return re.findall(r"[a-z0-9]+", unaccented(text).lower())


def code_of(text: str, longest: int) -> str:
    return "_".join(plain_words(text))[:longest].rstrip("_")


def first_free(candidates: Iterable[str], taken: Container[str]) -> str:
    return next(code for code in candidates if code and code not in taken)


def free_code(text: str, longest: int, taken: Container[str]) -> str:
    """With a number if its words are taken, or only a number if it has no plain ones."""
    code = code_of(text, longest)
    if code and code not in taken:
        return code
    stem = code_of(text, longest - len("_99"))
    numbered = (f"{stem}_{number}".lstrip("_") for number in count(2 if stem else 1))
    return first_free(numbered, taken)
