"""The instruments that have published value sets."""

import re

import pandas as pd

from fieldwork.protocol.instrument import Instrument, instrument_with_worst

FIVE_LEVEL, THREE_LEVEL, YOUTH = (
    Instrument(name=name, dimensions=instrument_with_worst(worst).dimensions)
    for name, worst in (("EQ-5D-5L", "55555"), ("EQ-5D-3L", "33333"), ("EQ-5D-Y-3L", "33333"))
)
STANDARD = (FIVE_LEVEL, THREE_LEVEL, YOUTH)


def _plain(name: str) -> str:
    return re.sub(r"[\W_]+|^eq\W*5d", "", name.casefold())


def standard_named(name: str) -> Instrument | None:
    return next((own for own in STANDARD if _plain(own.name) == _plain(name)), None)


def standard_like(instrument: Instrument) -> Instrument | None:
    """The one with the same dimensions. Only its name tells a youth instrument from an adult one."""
    is_youth = bool(re.search(r"(\b|5d)y(\b|[35]l)|youth", instrument.name, re.IGNORECASE))
    return next(
        (s for s in STANDARD if s.dimensions == instrument.dimensions and (s is YOUTH) == is_youth), None
    )


def is_out_of_order(instrument: Instrument) -> bool:
    """It has the five usual dimensions, but not as the usual digits."""
    return set(FIVE_LEVEL.codes) <= set(instrument.codes) and instrument.codes[:5] != FIVE_LEVEL.codes


def marked(table: pd.DataFrame, instrument: Instrument) -> pd.DataFrame:
    """A table of states for the youth instrument says so, or it would pass for an adult one."""
    return table.assign(instrument=YOUTH.name) if standard_like(instrument) is YOUTH else table
