"""Descriptive systems. A state is one digit per dimension, such as 21345."""

import re
from typing import Annotated

from pydantic import Field

from groundwork.errors import InputError, quoted
from groundwork.toml import Section

Name = Annotated[str, Field(pattern=r"^[a-z][a-z0-9_]{0,27}$")]

FEWEST_DIMENSIONS = 2
MOST_DIMENSIONS = 12


class Dimension(Section):
    code: Annotated[str, Field(pattern=r"^[a-z]{1,8}$")]
    levels: int = Field(ge=2, le=9)


class Instrument(Section):
    name: str = Field(default="EQ-5D-5L", min_length=1, max_length=60)
    dimensions: tuple[Dimension, ...] = Field(
        default=tuple(Dimension(code=code, levels=5) for code in ("mo", "sc", "ua", "pd", "ad")),
        min_length=FEWEST_DIMENSIONS,
        max_length=MOST_DIMENSIONS,
    )

    @property
    def codes(self) -> list[str]:
        return [dimension.code for dimension in self.dimensions]

    @property
    def levels(self) -> list[int]:
        return [dimension.levels for dimension in self.dimensions]

    @property
    def best(self) -> str:
        return "1" * len(self.dimensions)

    @property
    def worst(self) -> str:
        return "".join(map(str, self.levels))

    @property
    def state_pattern(self) -> str:
        return "".join(f"[1-{levels}]" for levels in self.levels)

    @property
    def state_rule(self) -> str:
        return f"{len(self.dimensions)} digits, from {self.best} to {self.worst}"


def instrument_with_worst(state: str) -> Instrument:
    if not re.fullmatch(r"[2-9]{2,12}", state):
        raise InputError(f"{quoted(state)} is not a worst state: give 2 to 12 digits from 2 to 9.")
    codes = Instrument().codes if len(state) == 5 else "abcdefghijkl"
    dimensions = tuple(
        Dimension(code=code, levels=int(digit)) for code, digit in zip(codes, state, strict=False)
    )
    return Instrument(name="this instrument", dimensions=dimensions)


def level_sum(state: str) -> int:
    return sum(map(int, state))


def dominates(better: str, worse: str) -> bool:
    return better != worse and all(a <= b for a, b in zip(better, worse, strict=True))
