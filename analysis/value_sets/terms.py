"""The terms that a model or a value set can have beside its main effects, such as N3 or `MO2*PD3`.

A term is a number that is worked out from a state's levels. N3, for example, is 1 if any dimension is at level 3. Its
name is parsed into *factors*, which are multiplied. Each factor can both compute itself with NumPy and write itself as
a formula for R and Stata, so that fits, scores and scoring code rest on one definition.
"""

import re
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import reduce
from typing import NamedTuple

import numpy as np

from fieldwork.protocol.instrument import Dimension, Instrument
from groundwork.errors import InputError, quoted

MOST_FACTORS = 12
_ABOVE_ONE = "23456789"


class Kind(StrEnum):
    """What a factor makes of the number of dimensions that are at its levels."""

    COUNT = "count"  # that number
    BEYOND_FIRST = "beyond_first"  # one less, but not below 0
    ANY = "any"  # 1 if there are any
    NONE = "none"  # 1 if there are none
    ALL = "all"  # 1 if every dimension is
    STEPS = "steps"  # it counts nothing, and is one dimension's level less 1


@dataclass(frozen=True)
class Factor:
    kind: Kind
    levels: str  # a digit for each
    given_any: str = ""  # the factor is 0 unless some dimension is at one of these levels
    dimension: int | None = None  # the place of the only one that it looks at
    power: int = 1

    def of(self, states: np.ndarray) -> np.ndarray:
        """For an array with a row of levels for each state."""
        if self.dimension is not None:
            states = states[:, [self.dimension]]
        count = _count_at(self.levels, states)
        by_kind = {
            Kind.COUNT: count,
            Kind.BEYOND_FIRST: np.maximum(count - 1, 0),
            Kind.ANY: count > 0,
            Kind.NONE: count == 0,
            Kind.ALL: count == states.shape[1],
            Kind.STEPS: states[:, 0] - 1,
        }
        value = by_kind[self.kind].astype(float)
        if self.given_any:
            value[_count_at(self.given_any, states) == 0] = 0
        return value**self.power

    def formula(self, instrument: Instrument) -> str:
        """The same, in the arithmetic that R and Stata share. In both, a true comparison is 1."""
        dimensions = instrument.dimensions
        if self.dimension is not None:
            dimensions = (dimensions[self.dimension],)
        count = _formula_of_count(self.levels, dimensions)
        by_kind = {
            Kind.COUNT: count,
            Kind.BEYOND_FIRST: f"({count} - ({count} > 0))",
            Kind.ANY: f"({count} > 0)",
            Kind.NONE: f"({count} == 0)",
            Kind.ALL: f"({count} == {len(dimensions)})",
            Kind.STEPS: f"({dimensions[0].code} - 1)",
        }
        formula = by_kind[self.kind]
        if self.given_any:
            formula = f"({formula} * ({_formula_of_count(self.given_any, dimensions)} > 0))"
        if self.power == 2:
            formula += "^2"
        return formula


def _count_at(levels: str, states: np.ndarray) -> np.ndarray:
    """How many of each state's dimensions are at one of these levels."""
    count = np.zeros(len(states), np.int8)
    for level in levels:
        count += (states == int(level)).sum(axis=1, dtype=np.int8)
    return count


def _formula_of_count(levels: str, dimensions: tuple[Dimension, ...]) -> str:
    tests = []
    for dimension in dimensions:
        tests += [f"({dimension.code} == {level})" for level in levels if int(level) <= dimension.levels]
    if not tests:
        return "(0)"
    if len(tests) == 1:
        return tests[0]
    return f"({' + '.join(tests)})"


@dataclass(frozen=True)
class Term:
    name: str
    factors: tuple[Factor, ...]

    def of(self, states: np.ndarray) -> np.ndarray:
        """For an array with a row of levels for each state."""
        return reduce(np.multiply, (factor.of(states) for factor in self.factors))

    def formula(self, instrument: Instrument) -> str:
        """In the arithmetic that R and Stata share."""
        return " * ".join(factor.formula(instrument) for factor in self.factors)


# These have their names from published value sets. The rest are a letter and then levels, as in N45.
_BY_NAME = {
    "D1": Factor(Kind.BEYOND_FIRST, _ABOVE_ONE),
    "C3": Factor(Kind.BEYOND_FIRST, "3456789"),
    "Z2": Factor(Kind.ANY, "23", given_any="45"),
    "Z3": Factor(Kind.COUNT, "23", given_any="45"),
    "INTERCEPT": Factor(Kind.ANY, _ABOVE_ONE),
}
_KIND_BY_LETTER = {"N": Kind.ANY, "K": Kind.COUNT, "I": Kind.BEYOND_FIRST, "A": Kind.ALL}


class _WrittenFactor(NamedTuple):
    name: str
    power: int


def parse_term(name: str, instrument: Instrument) -> Term:
    factors = []
    for written in _written_factors(name):
        factor = _of_all_dimensions(written.name.removeprefix("#"))
        if factor is None:
            factor = _of_one_dimension(written.name, instrument)
        if factor is None:
            raise _no_such_term(name, instrument)
        factors.append(replace(factor, power=written.power))
    if len(factors) > MOST_FACTORS:
        raise _no_such_term(name, instrument)
    return Term(name, tuple(factors))


def reads_two_ways(name: str, instrument: Instrument) -> bool:
    """Whether part of the name could be either a count or a dimension's level, as I2 can if a dimension is called i.

    `parse_term` then takes it as the count. Writing #I2 says that beyond doubt.
    """
    return any(
        _of_all_dimensions(written.name) and _of_one_dimension(written.name, instrument)
        for written in _written_factors(name)
    )


def _written_factors(name: str) -> list[_WrittenFactor]:
    factors = []
    for written in name.replace(" ", "").split("*"):
        power = 2 if written.endswith("^2") else 1
        factors.append(_WrittenFactor(written.removesuffix("^2"), power))
    return factors


def _of_all_dimensions(name: str) -> Factor | None:
    if name in _BY_NAME:
        return _BY_NAME[name]
    match = re.fullmatch(r"(?P<letter>[NKIAO])(?P<levels>[2-9]{1,8})", name)
    if not match:
        return None
    levels = _without_repeats(match["levels"])
    if match["letter"] == "O":
        # "Only these levels, beside level 1". Full health does not count, since its value is fixed.
        other_levels = "".join(level for level in _ABOVE_ONE if level not in levels)
        return Factor(Kind.NONE, other_levels, given_any=levels)
    return Factor(_KIND_BY_LETTER[match["letter"]], levels)


def _of_one_dimension(name: str, instrument: Instrument) -> Factor | None:
    for place, dimension in enumerate(instrument.dimensions):
        match = re.fullmatch(rf"{dimension.code.upper()}(?P<levels>[1-{dimension.levels}]*)", name)
        if match:
            kind = Kind.COUNT if match["levels"] else Kind.STEPS
            return Factor(kind, _without_repeats(match["levels"]), dimension=place)
    return None


def _without_repeats(levels: str) -> str:
    return "".join(dict.fromkeys(levels))


def _no_such_term(name: str, instrument: Instrument) -> InputError:
    first = instrument.codes[0].upper()
    last = instrument.codes[-1].upper()
    return InputError(
        f"There is no term {quoted(name)}. Use N, I, K, O or A with levels (N5, N45, I2, K45), D1, C3, Z2, Z3, "
        f"or a dimension with its levels ({first}2). Join them with * for a product ({first}2*{last}2), "
        "and add ^2 for a square. A constant is called INTERCEPT."
    )
