"""Descriptive systems. A state is one digit per dimension, such as 21345."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field


class Section(BaseModel):
    """A table of a TOML file. A misspelt key is an error, never ignored."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


Name = Annotated[str, Field(pattern=r"^[a-z][a-z0-9_]{0,27}$")]


class Dimension(Section):
    code: Annotated[str, Field(pattern=r"^[a-z]{1,8}$")]
    levels: int = Field(ge=2, le=9)


class Instrument(Section):
    name: str = Field(default="EQ-5D-5L", min_length=1, max_length=60)
    dimensions: tuple[Dimension, ...] = Field(
        default=tuple(Dimension(code=code, levels=5) for code in ("mo", "sc", "ua", "pd", "ad")),
        min_length=2,
        max_length=12,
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


def level_sum(state: str) -> int:
    return sum(map(int, state))


def dominates(better: str, worse: str) -> bool:
    return better != worse and all(a <= b for a, b in zip(better, worse, strict=True))
