"""An instrument as a researcher gives it: its dimensions by name, and each level in words."""

from collections.abc import Iterator, Sequence
from itertools import chain, product
from string import ascii_lowercase
from typing import NamedTuple

from pydantic import Field

from fieldwork.protocol.checks.interview import RESERVED_CODES
from fieldwork.protocol.codes import first_free, plain_words
from fieldwork.protocol.instrument import Dimension, Instrument
from fieldwork.protocol.texts import Content, Texts, default_wording
from groundwork.toml import Section

FEWEST_LEVELS = 2
MOST_LEVELS = 9
CODE_PATTERN = r"[a-z]{1,8}"


class WordedDimension(NamedTuple):
    code: str  # may be empty until `with_codes`
    name: str
    levels: tuple[str, ...]  # from best to worst


class WordedInstrument(Section):
    name: str = Field(min_length=1, max_length=60)
    dimensions: tuple[WordedDimension, ...]

    @property
    def instrument(self) -> Instrument:
        dimensions = tuple(Dimension(code=one.code, levels=len(one.levels)) for one in self.dimensions)
        return Instrument(name=self.name, dimensions=dimensions)


def texts_of(dimension: WordedDimension) -> Texts:
    place = f"dimensions.{dimension.code}"
    levels = {f"{place}.levels.{level}": text for level, text in enumerate(dimension.levels, 1)}
    return {f"{place}.name": dimension.name} | levels


def dimensions_in(content: Content) -> list[WordedDimension]:
    """In the default language. A draft may lack some of the texts."""
    texts = default_wording(content)
    dimensions = []
    for dimension in content["instrument"]["dimensions"]:
        place = f"dimensions.{dimension['code']}"
        levels = tuple(
            texts.get(f"{place}.levels.{level}", "") for level in range(1, dimension["levels"] + 1)
        )
        dimensions.append(WordedDimension(dimension["code"], texts.get(f"{place}.name", ""), levels))
    return dimensions


def _codes_for(name: str) -> Iterator[str]:
    """Two letters, the most telling first: the initials, and then the first letter with each later one."""
    named = [word for word in plain_words(name) if word.isalpha()]
    letters = "".join(named)
    telling = [word for word in named if word not in ("and", "or", "of", "the")]
    initials = [telling[0][0] + telling[1][0]] if len(telling) > 1 else []
    with_the_first = [letters[0] + letter for letter in letters[1:]]
    return chain(initials, with_the_first, map("".join, product("d" + ascii_lowercase, ascii_lowercase)))


def with_codes(
    dimensions: Sequence[WordedDimension], before: Sequence[WordedDimension]
) -> list[WordedDimension]:
    """A dimension with no code gets the one that it had `before` under its name, or else one from its name."""
    earlier = {dimension.name.casefold(): dimension.code for dimension in before}
    taken = {*RESERVED_CODES, *(dimension.code for dimension in dimensions)}
    coded = []
    for dimension in dimensions:
        code = dimension.code or earlier.get(dimension.name.casefold(), "")
        if not dimension.code and (not code or code in taken):
            # Not an earlier dimension's, or its columns and terms would seem to be that dimension's.
            code = first_free(_codes_for(dimension.name), taken.union(earlier.values()))
        taken.add(code)
        coded.append(dimension._replace(code=code))
    return coded
