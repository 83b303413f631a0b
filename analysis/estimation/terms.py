"""Extra terms. Each counts a state's dimensions at some levels, so one definition serves NumPy, R and Stata."""

import re
from dataclasses import dataclass

import numpy as np

from groundwork.errors import InputError, quoted

_NAMED = {
    "D1": ("beyond_first", "23456789", ""),
    "C3": ("beyond_first", "3456789", ""),
    "K45": ("count", "45", ""),
    "O2": ("none", "3456789", "2"),  # not 11111, whose value is fixed
    "Z2": ("any", "23", "45"),
    "Z3": ("count", "23", "45"),
    "INTERCEPT": ("any", "23456789", ""),
}


@dataclass(frozen=True)
class Term:
    name: str
    kind: str
    levels: str
    given_any: str = ""  # the term is 0 unless some dimension is at one of these levels
    power: int = 1

    def of(self, states: np.ndarray) -> np.ndarray:
        """For an array with a row of levels for each state."""

        def count(levels: str) -> np.ndarray:
            return np.isin(states, [int(level) for level in levels]).sum(axis=1)

        n = count(self.levels)
        by_kind = {"count": n, "any": n > 0, "none": n == 0, "beyond_first": np.maximum(n - 1, 0)}
        value = by_kind[self.kind].astype(float)
        if self.given_any:
            value[count(self.given_any) == 0] = 0
        return value**self.power

    def formula(self, codes: list[str], top_level: int) -> str:
        """In the arithmetic that R and Stata share."""

        def count(levels: str) -> str:
            tests = [f"({code} == {level})" for code in codes for level in levels if int(level) <= top_level]
            return f"({' + '.join(tests) or 0})"

        n = count(self.levels)
        by_kind = {
            "count": n,
            "any": f"({n} > 0)",
            "none": f"({n} == 0)",
            "beyond_first": f"({n} - ({n} > 0))",
        }
        value = by_kind[self.kind]
        value = f"({value} * ({count(self.given_any)} > 0))" if self.given_any else value
        return f"{value}^2" if self.power == 2 else value


def parse_term(name: str) -> Term:
    base, power = (name[:-2], 2) if name.endswith("^2") else (name, 1)
    if base in _NAMED:
        return Term(name, *_NAMED[base], power)
    if pattern := re.fullmatch(r"([NI])([2-9]{1,8})", base):
        return Term(name, "any" if pattern[1] == "N" else "beyond_first", pattern[2], power=power)
    raise InputError(
        f"There is no term {quoted(name)}. Use N or I with levels (N5, N45, I2, I23, I45), "
        "D1, C3, K45, O2, Z2 or Z3; add ^2 for a square."
    )
