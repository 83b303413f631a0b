"""A dimension's level, however a file writes it: 2, Slight problems, 2 - Slight, or a labelled code."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fieldwork.protocol.instrument import Instrument
from groundwork.errors import InputError
from groundwork.tables.cells import NO_ANSWER, Cells, as_code
from groundwork.tables.reader import Table

NO_LEVEL, DEAD = 0, -1
FEWEST_ANSWERS, FEWEST_STATES = 20, 5  # before their levels say anything of the instrument
DEATH = re.compile(r"dead|death|died|deceased", re.IGNORECASE)
_NUMBERED = re.compile(r"(?:level|l)?[ (\[]*([0-9])(?:[ .):=\]–-]+(\D*))?")
_NONE = r"^(no|none|not at all)$|\bno (problem|pain|difficult|discomfort|anxiety)|\bnot (anxious|worried|depressed)"
# The words that tell levels apart, by the number of levels.
_WORDS = {
    3: (_NONE, r"\b(some|moderate|a bit)", r"\b(extreme|unable|confined|a lot|very)"),
    5: (_NONE, r"\b(slight|mild)", r"\bmoderate", r"\bsevere", r"\b(extreme|unable)"),
}
_QUALIFIED = re.compile(r"\b(no|not|never|very|quite|fairly|less|more|almost)\b")


def _level_in(words: str, count: int) -> int | None:
    patterns = _WORDS.get(count, ())
    found = [level for level, pattern in enumerate(patterns, 1) if re.search(pattern, words)]
    if len(found) != 1 or _QUALIFIED.search(re.sub(patterns[found[0] - 1], "", words)):
        return None
    return found[0]


@dataclass(frozen=True)
class Scale:
    """`names` are the user's own for the levels, best first. A bar separates a level's alternatives."""

    count: int
    names: Sequence[str] = ()

    def __post_init__(self) -> None:
        if self.names and len(self.names) != self.count:
            raise InputError(f"Name {self.count} levels, from the best to the worst, not {len(self.names)}.")

    def level(self, cell: str) -> int:
        text = " ".join(as_code(cell).casefold().split())
        if named := self._named(text):
            return named
        if DEATH.fullmatch(text):
            return DEAD
        if NO_ANSWER.fullmatch(text) or (text == "9" and self.count < 9):  # the customary code for no answer
            return NO_LEVEL
        numbered = None if any(name.isdecimal() for name in self.names) else _NUMBERED.fullmatch(text)
        number = int(numbered[1]) if numbered else None
        words = (numbered[2] or "") if numbered else text
        said = None if self.names else _level_in(words, self.count)
        if said and number not in (None, said):
            raise ValueError(f"has the number of one level and the words of level {said}. Name the levels")
        if (level := said or number) and level <= self.count:
            return level
        raise ValueError(f"is not a level from 1 to {self.count}{self._hint(number, words)}")

    def _named(self, text: str) -> int | None:
        """The level whose name is the cell, or else the only one whose name the cell holds as whole words."""
        found = {
            (len(name), level)
            for level, names in enumerate(self.names, 1)
            for name in map(str.strip, names.casefold().split("|"))
            if name == text or (not name.isdecimal() and re.search(rf"(?<!\w){re.escape(name)}(?!\w)", text))
        }
        return max(found)[1] if len(found) == 1 or (found and max(found)[0] == len(text)) else None

    def _hint(self, number: int | None, words: str) -> str:
        if self.names:
            return ", as you named them"
        if number == 0:
            return ". If levels count from 0, name them so; if 0 means no answer, declare it missing"
        if (self.count == 3 and number in (4, 5)) or (
            self.count in _WORDS and _level_in(words, 8 - self.count)
        ):
            return f". It looks like an answer with {8 - self.count} levels"
        return ". Name the levels, or declare it missing" if words else ""


def read_levels(cells: Cells, key: str, scale: Scale) -> np.ndarray:
    """Each row's level, NO_LEVEL or DEAD."""
    labels = cells.table.labels.get(key, {})
    answers = [label for _, label in sorted(labels.items()) if not NO_ANSWER.fullmatch(label)]
    in_order = len(answers) > 2 and sorted(labels.values()) == [label for _, label in sorted(labels.items())]
    if in_order and not scale.names and not any(cells.labels_read(key, scale.level).values()):
        try:
            scale.level(answers[0])
        except ValueError:
            cells.problems.append(
                f"{cells.table.name}, column {cells.table.headings[key]}: its labels are numbered alphabetically "
                f"({', '.join(answers)}), so the numbers may not be levels. Name the levels, from best to worst."
            )
    levels, places = cells.distinct(key, scale.level, is_a_measure=True)
    return np.array([level or NO_LEVEL for level in levels], dtype=np.int8)[places]


def without_names_of_states(table: Table, keys: Sequence[str], instrument: Instrument) -> Table:
    """A code that is a state stays one, whatever its label calls it."""
    kept = {
        key: {
            code: label for code, label in labels.items() if not re.fullmatch(instrument.state_pattern, code)
        }
        for key, labels in table.labels.items()
        if key in keys
    }
    return replace(table, labels=table.labels | kept)


def instrument_doubts(levels: np.ndarray, answers: int, instrument: Instrument) -> list[str]:
    """From a row of levels for each distinct state among the answers."""
    if (
        answers < FEWEST_ANSWERS
        or len(levels) < FEWEST_STATES
        or min(instrument.levels) <= 3
        or levels.max() > 3
    ):
        return []
    return [
        f"Warning: no answer is above level 3. If these are answers with three levels, such as EQ-5D-3L or EQ-5D-Y, "
        f"they cannot be read as states of up to {instrument.worst}, and the results are wrong."
    ]
