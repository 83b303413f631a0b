"""A dimension's level, however a file writes it: 2, Slight problems, 2 - Slight, or a labelled code."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fieldwork.protocol.instrument import Instrument
from groundwork.errors import InputError
from groundwork.messages import Message, problem, warning
from groundwork.tables.cells import NO_ANSWER, BadCell, Cells, as_code
from groundwork.tables.reader import Table

NO_LEVEL = 0
DEAD = -1
# With fewer than these, a file's levels say nothing of its instrument.
FEWEST_ANSWERS = 20
FEWEST_STATES = 5
DEATH = re.compile(r"dead|death|died|deceased", re.IGNORECASE)
# A digit, perhaps with words after it: 2, Level 2, (2) Slight.
_NUMBERED = re.compile(r"(?:level|l)?[ (\[]*([0-9])(?:[ .):=\]–-]+(\D*))?")
_NONE = r"^(no|none|not at all)$|\bno (problem|pain|difficult|discomfort|anxiety)|\bnot (anxious|worried|depressed)"
# The words that tell levels apart, by the number of levels.
_WORDS = {
    3: (_NONE, r"\b(some|moderate|a bit)", r"\b(extreme|unable|confined|a lot|very)"),
    5: (_NONE, r"\b(slight|mild)", r"\bmoderate", r"\bsevere", r"\b(extreme|unable)"),
}
_OTHER_COUNT = {3: 5, 5: 3}  # the instruments that are mistaken for each other
_QUALIFIED = re.compile(r"\b(no|not|never|very|quite|fairly|less|more|almost)\b")


def _level_in(words: str, count: int) -> int | None:
    """The level that English words name beyond doubt. Not severe, and slight or moderate, name none."""
    patterns = _WORDS.get(count, ())
    levels = [level for level, pattern in enumerate(patterns, 1) if re.search(pattern, words)]
    if len(levels) != 1:
        return None
    other_words = re.sub(patterns[levels[0] - 1], "", words)
    if _QUALIFIED.search(other_words):
        return None
    return levels[0]


def _holds_name(text: str, name: str) -> bool:
    """A number must be the whole cell. Words may be part of it, if they are whole words."""
    if name == text:
        return True
    return not name.isdecimal() and bool(re.search(rf"(?<!\w){re.escape(name)}(?!\w)", text))


@dataclass(frozen=True)
class Scale:
    """`names` are the user's own for the levels, best first. A bar separates a level's alternatives."""

    count: int
    names: Sequence[str] = ()

    def __post_init__(self) -> None:
        if self.names and len(self.names) != self.count:
            raise InputError(f"Name {self.count} levels, from the best to the worst, not {len(self.names)}.")

    def level(self, cell: str) -> int:
        """From 1, or NO_LEVEL or DEAD. Raises ValueError for anything that is not safe to guess."""
        text = " ".join(as_code(cell).casefold().split())
        named = self._named(text)
        if named:
            return named
        if DEATH.fullmatch(text):
            return DEAD
        if NO_ANSWER.fullmatch(text) or (text == "9" and self.count < 9):  # the customary code for no answer
            return NO_LEVEL
        number, words = self._number_and_words(text)
        in_words = None if self.names else _level_in(words, self.count)
        if in_words and number not in (None, in_words):
            raise ValueError(
                f"has the number of one level and the words of level {in_words}. Name the levels"
            )
        level = in_words or number
        if level and level <= self.count:
            return level
        raise self._refusal(number, words)

    def _number_and_words(self, text: str) -> tuple[int | None, str]:
        numbered = _NUMBERED.fullmatch(text)
        # If the user's names are numbers, any other number is no level.
        if not numbered or any(name.isdecimal() for name in self.names):
            return None, text
        return int(numbered[1]), numbered[2] or ""

    def _named(self, text: str) -> int | None:
        """The level whose name is the cell, or else the only one whose name the cell holds."""
        matches = set()
        for level, alternatives in enumerate(self.names, 1):
            for name in map(str.strip, alternatives.casefold().split("|")):
                if _holds_name(text, name):
                    matches.add((len(name), level))
        if not matches:
            return None
        longest, level = max(matches)
        if len(matches) == 1 or longest == len(text):
            return level
        return None

    def _refusal(self, number: int | None, words: str) -> ValueError:
        fault = f"is not a level from 1 to {self.count}"
        if self.names:
            return ValueError(f"{fault}, as you named them")
        if number == 0:
            return ValueError(
                f"{fault}. If levels count from 0, name them so; if 0 means no answer, declare it missing"
            )
        if self._is_of_the_other_instrument(number, words):
            return BadCell(
                problem(
                    "level_of_another_instrument",
                    "{fault}. It looks like an answer with {count} levels",
                    fault=fault,
                    count=_OTHER_COUNT[self.count],
                )
            )
        if words:
            return ValueError(f"{fault}. Name the levels, or declare it missing")
        return ValueError(fault)

    def _is_of_the_other_instrument(self, number: int | None, words: str) -> bool:
        if self.count == 3 and number in (4, 5):
            return True
        return self.count in _OTHER_COUNT and _level_in(words, _OTHER_COUNT[self.count]) is not None


def read_levels(cells: Cells, key: str, scale: Scale) -> np.ndarray:
    """Each row's level, NO_LEVEL or DEAD."""
    _refuse_alphabetical_codes(cells, key, scale)
    levels, of_row = cells.distinct(key, scale.level, is_a_measure=True)
    return np.array([level or NO_LEVEL for level in levels], dtype=np.int8)[of_row]


def _refuse_alphabetical_codes(cells: Cells, key: str, scale: Scale) -> None:
    """Stata's `encode` numbers answers by the alphabet. If their words are not understood, the codes are no help."""
    labels = [label for _, label in sorted(cells.table.labels.get(key, {}).items())]
    answers = [label for label in labels if not NO_ANSWER.fullmatch(label)]
    is_alphabetical = len(answers) > 2 and labels == sorted(labels)
    if not is_alphabetical or scale.names or any(cells.labels_read(key, scale.level).values()):
        return
    try:
        scale.level(answers[0])
    except ValueError:
        cells.problems.append(
            f"{cells.table.name}, column {cells.table.headings[key]}: its labels are numbered alphabetically "
            f"({', '.join(answers)}), so the numbers may not be levels. Name the levels, from best to worst."
        )


def without_names_of_states(table: Table, keys: Sequence[str], instrument: Instrument) -> Table:
    """A code that is a state stays one, whatever its label calls it."""
    is_a_state = re.compile(instrument.state_pattern).fullmatch
    labels = dict(table.labels)
    for key in labels.keys() & keys:
        labels[key] = {code: label for code, label in labels[key].items() if not is_a_state(code)}
    return replace(table, labels=labels)


def instrument_doubts(levels: np.ndarray, answers: int, instrument: Instrument) -> list[Message]:
    """From a row of levels for each distinct state among the answers."""
    if answers < FEWEST_ANSWERS or len(levels) < FEWEST_STATES:
        return []
    if min(instrument.levels) <= 3 or levels.max() > 3:
        return []
    return [
        warning(
            "only_three_levels",
            "no answer is above level 3. If these are answers with three levels, such as EQ-5D-3L or EQ-5D-Y, "
            "they cannot be read as states of up to {worst}, and the results are wrong.",
            worst=instrument.worst,
        )
    ]
