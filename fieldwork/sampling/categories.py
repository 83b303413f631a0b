"""Match the categories that people write in tables to the answers that a study stores."""

import re
from typing import NamedTuple

from fieldwork.protocol.schema import Protocol
from groundwork.phrases import unaccented

JOINT = "*"  # between the variables of a joint distribution, and between their categories
_PLAIN_LETTERS = str.maketrans({"ł": "l", "ø": "o", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe"})
_VARIABLES = {"gender": "sex", "age_group": "age", "age_band": "age"}
_SEXES = dict.fromkeys(["f", "woman", "women", "females"], "female") | dict.fromkeys(
    ["m", "man", "men", "males"], "male"
)
_BAND = re.compile(r"([0-9]{1,3})(?:\s*(?:[-–—−]|to)\s*([0-9]{1,3})|\s*(\+|(?:and|or) (?:over|older)))?")


class AgeBand(NamedTuple):
    low: int
    high: int | None

    def __str__(self) -> str:
        return f"{self.low}+" if self.high is None else f"{self.low}-{self.high}"

    def holds(self, age: float) -> bool:
        return self.low <= age and (self.high is None or age < self.high + 1)

    def includes(self, other: "AgeBand") -> bool:
        if other.high is None:
            return self.holds(other.low) and self.high is None
        return self.holds(other.low) and self.holds(other.high)


def age_band(text: str) -> AgeBand | None:
    """From 18-34, 60+ or a single age."""
    found = _BAND.fullmatch(text.strip().lower())
    if not found:
        return None
    low, high, and_over = found.groups()
    if and_over:
        return AgeBand(int(low), None)
    band = AgeBand(int(low), int(high or low))
    return band if int(low) <= int(high or low) else None


def folded(text: str) -> str:
    """The same whatever the letter case, accents and spacing."""
    return re.sub(r"[\s\-–_.,/()'’]+", "_", unaccented(text).translate(_PLAIN_LETTERS)).strip("_")


def joint_parts(variable: str, category: str) -> list[tuple[str, str]]:
    """Each variable of a group such as `sex*age`, with its category."""
    return list(zip(variable.split(JOINT), category.split(JOINT), strict=True))


def variable_name(heading: str) -> str:
    return _VARIABLES.get(folded(heading), folded(heading))


class Categories:
    """One variable's answers, which a table may give by their codes or by their wording in any language."""

    def __init__(self, protocol: Protocol, variable: str) -> None:
        self._codes = dict(_SEXES) if variable == "sex" else {}
        wordings = [
            language.questions[variable]
            for language in protocol.languages.values()
            if variable in language.questions
        ]
        # Where two read alike, a code comes before any wording, and the first language before the others.
        for wording in reversed(wordings):
            self._codes |= {folded(text): code for code, text in wording.options.items()}
        for wording in wordings:
            self._codes |= {folded(code): code for code in wording.options}

    def code_of(self, text: str) -> str:
        return self._codes.get(folded(text), folded(text))
