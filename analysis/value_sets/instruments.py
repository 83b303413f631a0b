"""The standard instruments, for which value sets are published, and telling whether a user's is one of them."""

import re

import pandas as pd

from fieldwork.protocol.instrument import Instrument, instrument_with_worst

FIVE_LEVEL = Instrument(name="EQ-5D-5L", dimensions=instrument_with_worst("55555").dimensions)
THREE_LEVEL = Instrument(name="EQ-5D-3L", dimensions=instrument_with_worst("33333").dimensions)
YOUTH = Instrument(name="EQ-5D-Y-3L", dimensions=THREE_LEVEL.dimensions)
STANDARD = (FIVE_LEVEL, THREE_LEVEL, YOUTH)

# The word "youth", or a Y that stands apart, as in EQ-5D-Y and EQ5DY3L.
_NAMES_YOUTH = re.compile(r"youth|(\b|5d)y(\b|[35]l)", re.IGNORECASE)


def _short_name(name: str) -> str:
    """Without punctuation or a leading EQ-5D, so that "EQ-5D-5L", "eq5d5l" and "5L" are one name."""
    return re.sub(r"[\W_]+|^eq\W*5d", "", name.casefold())


def standard_named(name: str) -> Instrument | None:
    for standard in STANDARD:
        if _short_name(standard.name) == _short_name(name):
            return standard
    return None


def standard_like(instrument: Instrument) -> Instrument | None:
    """The standard instrument with the same dimensions. Only its name tells a youth instrument from an adult one."""
    candidates = [YOUTH] if _NAMES_YOUTH.search(instrument.name) else [FIVE_LEVEL, THREE_LEVEL]
    for standard in candidates:
        if standard.dimensions == instrument.dimensions:
            return standard
    return None


def is_out_of_order(instrument: Instrument) -> bool:
    """Whether it has the five usual dimensions, but not as a state's first five digits in their usual order."""
    usual = FIVE_LEVEL.codes
    return set(usual) <= set(instrument.codes) and instrument.codes[: len(usual)] != usual


def marked(table: pd.DataFrame, instrument: Instrument) -> pd.DataFrame:
    """A table of states for the youth instrument says so in a column, or it would pass for an adult one."""
    if standard_like(instrument) is YOUTH:
        return table.assign(instrument=YOUTH.name)
    return table
