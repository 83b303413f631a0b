"""The terms of a model or a value set, beside its main effects. One definition serves NumPy, R and Stata."""

import re
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from fieldwork.protocol.instrument import Instrument
from groundwork.errors import InputError, quoted

_ABOVE_ONE = "23456789"
_NAMED = {
    "D1": ("beyond_first", _ABOVE_ONE, ""),
    "C3": ("beyond_first", "3456789", ""),
    "Z2": ("any", "23", "45"),
    "Z3": ("count", "23", "45"),
    "INTERCEPT": ("any", _ABOVE_ONE, ""),
}
_LETTERS = {"N": "any", "K": "count", "I": "beyond_first", "A": "all"}
MOST_FACTORS = 12


@dataclass(frozen=True)
class Factor:
    """A count of the dimensions at some levels, or a test of that count."""

    kind: str
    levels: str
    given_any: str = ""  # it is 0 unless some dimension is at one of these levels
    dimension: int | None = None  # the only one that it looks at
    power: int = 1

    def of(self, states: np.ndarray) -> np.ndarray:
        seen = states if self.dimension is None else states[:, [self.dimension]]

        def count(levels: str) -> np.ndarray:
            counts = ((seen == int(level)).sum(axis=1, dtype=np.int8) for level in levels)
            return sum(counts, np.zeros(len(seen), np.int8))

        n = count(self.levels)
        by_kind = {
            "count": n,
            "any": n > 0,
            "none": n == 0,
            "all": n == seen.shape[1],
            "beyond_first": n - (n > 0),
            "steps": seen[:, 0] - 1,
        }
        value = by_kind[self.kind].astype(float)
        if self.given_any:
            value *= count(self.given_any) > 0
        return value**self.power

    def formula(self, instrument: Instrument) -> str:
        seen = instrument.dimensions if self.dimension is None else [instrument.dimensions[self.dimension]]

        def count(levels: str) -> str:
            tests = [f"({d.code} == {level})" for d in seen for level in levels if int(level) <= d.levels]
            return tests[0] if len(tests) == 1 else f"({' + '.join(tests) or 0})"

        n = count(self.levels)
        by_kind = {
            "count": n,
            "any": f"({n} > 0)",
            "none": f"({n} == 0)",
            "all": f"({n} == {len(seen)})",
            "beyond_first": f"({n} - ({n} > 0))",
            "steps": f"({seen[0].code} - 1)",
        }
        value = by_kind[self.kind]
        value = f"({value} * ({count(self.given_any)} > 0))" if self.given_any else value
        return f"{value}^2" if self.power == 2 else value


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


def _of_all_dimensions(name: str) -> Factor | None:
    if name in _NAMED:
        return Factor(*_NAMED[name])
    if not (found := re.fullmatch(r"([NKIAO])([2-9]{1,8})", name)):
        return None
    letter, levels = found[1], "".join(dict.fromkeys(found[2]))
    if letter == "O":  # not full health, whose value is fixed
        return Factor("none", "".join(level for level in _ABOVE_ONE if level not in levels), levels)
    return Factor(_LETTERS[letter], levels)


def _of_one_dimension(name: str, instrument: Instrument) -> Factor | None:
    for place, dimension in enumerate(instrument.dimensions):
        if found := re.fullmatch(rf"{dimension.code.upper()}([1-{dimension.levels}]*)", name):
            return Factor("count" if found[1] else "steps", "".join(dict.fromkeys(found[1])), dimension=place)
    return None


def _parts(name: str) -> list[tuple[str, int]]:
    return [(own.removesuffix("^2"), 1 + own.endswith("^2")) for own in name.replace(" ", "").split("*")]


def reads_two_ways(name: str, instrument: Instrument) -> bool:
    """As I2 does, where a dimension has the code i. It is then the count, which #I2 says beyond doubt."""
    return any(_of_all_dimensions(base) and _of_one_dimension(base, instrument) for base, _ in _parts(name))


def parse_term(name: str, instrument: Instrument) -> Term:
    factors: list[Factor] = []
    for base, power in _parts(name):
        factor = _of_all_dimensions(base.removeprefix("#")) or _of_one_dimension(base, instrument)
        if not factor or len(factors) == MOST_FACTORS:
            first, last = instrument.codes[0].upper(), instrument.codes[-1].upper()
            raise InputError(
                f"There is no term {quoted(name)}. Use N, I, K, O or A with levels (N5, N45, I2, K45), D1, C3, Z2, Z3, "
                f"or a dimension with its levels ({first}2). Join them with * for a product ({first}2*{last}2), "
                "and add ^2 for a square. A constant is called INTERCEPT."
            )
        factors.append(replace(factor, power=power))
    return Term(name, tuple(factors))
