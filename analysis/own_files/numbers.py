"""Columns of numbers. A code for a missing answer is never taken as a number, even if nobody declared it."""

import numpy as np
import pandas as pd

from analysis.own_files.input_file import InputFile
from fieldwork.dataset.reading import SINGLE_PRECISION_NOISE
from groundwork.messages import Pointer, note, problem, warning
from groundwork.phrases import counted
from groundwork.tables.cells import as_number

# What surveys use for no answer: 77, 88, 99, 999 and so on, their neighbours, and any of these below zero.
_REPEATED_DIGITS = [int(digit * length) for digit in "789" for length in range(2, 7)]
_POSITIVE_CODES = [*_REPEATED_DIGITS, 97, 98, 997, 998, 9997, 9998]
USUAL_CODES = [*_POSITIVE_CODES, *(-code for code in _POSITIVE_CODES), -7, -8, -9]
# A lone 9 is such a code too, but often a real answer. It gets a warning if the rest stop well below it.
LONE_CODE = 9
WELL_BELOW_LONE_CODE = 7
LARGEST_NUMBER = 1e15  # beyond this, a float loses whole units
LABELS_LISTED = 12
DECLARE_IT = note("declare_missing", "If it means missing, declare it {how}", how=Pointer("missing"))


def without_codes(numbers: pd.Series) -> pd.Series:
    """Those that cannot be a code for a missing answer."""
    return numbers[~numbers.isin([*USUAL_CODES, LONE_CODE])].dropna()


def within(file: InputFile, key: str, numbers: pd.Series, low: float, high: float, what: str) -> pd.Series:
    """Numbers on a scale that is known. A range that the user declared takes its place."""
    low, high = file.declared_range(key) or (low, high)
    outside = (numbers < low - SINGLE_PRECISION_NOISE) | (numbers > high + SINGLE_PRECISION_NOISE)
    fault = problem(
        "out_of_range",
        "is not {what} from {low:g} to {high:g}. {declare}",
        what=what,
        low=low,
        high=high,
        declare=DECLARE_IT,
    )
    file.complain(key, outside, fault)
    return numbers


def measure(file: InputFile, key: str) -> pd.Series:
    """Numbers on a scale that is not known."""
    numbers = file.numbers(key)
    check_unknown_scale(file, key, numbers)
    return numbers


def check_unknown_scale(file: InputFile, key: str, numbers: pd.Series) -> None:
    _say_if_read_by_codes(file, key)
    file.complain(key, numbers.abs() > LARGEST_NUMBER, "is too large to be a measure")
    if file.declared_range(key):
        within(file, key, numbers, -np.inf, np.inf, "a number")
    else:
        _look_for_codes(file, key, numbers)


def _say_if_read_by_codes(file: InputFile, key: str) -> None:
    labels = file.table.labels.get(key)
    if not labels or any(file.labels_read(key, as_number).values()):
        return
    meanings = ", ".join(f"{code} is {label}" for code, label in list(labels.items())[:LABELS_LISTED])
    heading = file.table.headings[key]
    file.say(
        note(
            "measure_by_codes", "Read {heading} by its codes: {meanings}.", heading=heading, meanings=meanings
        )
    )


def _look_for_codes(file: InputFile, key: str, numbers: pd.Series) -> None:
    """A usual missing code is refused where it lies far from the rest."""
    rest = without_codes(numbers)
    largest_size = rest.abs().max()
    is_far_above = numbers >= 2 * largest_size
    is_far_below = numbers < -largest_size
    is_alone_below_zero = (numbers < 0) & (rest.min() >= 0)
    fault = problem(
        "looks_like_a_code",
        "looks like a code, as the rest run from {low:g} to {high:g}. {declare}; if it is real, give the range {how}",
        low=rest.min(),
        high=rest.max(),
        declare=DECLARE_IT,
        how=Pointer("ranges", f"{key}=LOW:HIGH"),
    )
    file.complain(key, numbers.isin(USUAL_CODES) & (is_far_above | is_far_below | is_alone_below_zero), fault)

    nines = int((numbers == LONE_CODE).sum())
    if nines and largest_size <= WELL_BELOW_LONE_CODE:
        file.say(
            warning(
                "lone_nines",
                "{heading} is 9 in {rows}, and otherwise at most {high:g}. {declare}.",
                heading=file.table.headings[key],
                rows=counted(nines, "row"),
                high=rest.max(),
                declare=DECLARE_IT,
            )
        )
