"""The public functions that find a value set and put it to work."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from analysis.estimation.fitted_value_set import fitted_value_set, with_errors
from analysis.estimation.result import Fit
from analysis.outcomes.instrument_mid.calculation import instrument_mid
from analysis.outcomes.scoring.reading import scored
from analysis.own_files.input_file import open_table, table_of_frame
from analysis.own_files.layout import Layout, entries
from analysis.value_sets.catalogue import all_built_in, find_value_set, listing
from analysis.value_sets.crosswalk import crosswalk_to
from analysis.value_sets.state_tables import value_set_in
from analysis.value_sets.value_set import ValueSet
from groundwork.errors import InputError
from groundwork.messages import Level, Message
from groundwork.source import Source

AnyValueSet: TypeAlias = str | Path | ValueSet | Fit | pd.DataFrame


def value_sets() -> pd.DataFrame:
    """List the built-in value sets, crosswalks and summary scores.

    Returns:
        A row for each, with its `name`, `instrument`, `kind`, `country`, `year`, `method`, `worst_value`, `doi`,
        `citation` and `source`. `second_source` is "agrees", "disputed" or "none", and `disputed_by` is the
        largest difference.
    """
    return listing(all_built_in())


def value_set(name: AnyValueSet, *, crosswalk: bool = False) -> ValueSet:
    """Find a value set.

    Args:
        name: A name from `value_sets`, such as "spain-2018", or a fit, or the path of a value-set file, or a data
            frame or the path of a table with `state` and `value` for every state.
        crosswalk: Give this three-level set's crosswalk, which scores five-level answers.

    Returns:
        The value set, with `name`, `version`, `citation` and the data frame `table`.

    Raises:
        InputError: There is no such set, or a country has several, or the file is not a whole value set, or it is no
            set of utilities: it rises as health gets worse, or is on a latent scale.
    """
    found = _found(name)
    if isinstance(name, Fit):
        found = with_errors(found, name)
    return crosswalk_to(found) if crosswalk else found


def _found(given: AnyValueSet) -> ValueSet:
    if isinstance(given, pd.DataFrame):
        return value_set_in(table_of_frame(given, "The value set"))
    if isinstance(given, str | Path | ValueSet):
        return find_value_set(given)
    if not isinstance(given, Fit):
        raise InputError("A value set is a name, a path, a fit, or a data frame with state and value.")
    return fitted_value_set(given).checked()


def _entries(given: object) -> list[str]:
    if isinstance(given, str):
        return entries(given)
    if isinstance(given, Iterable):
        return [str(entry) for entry in given]
    return [str(given)]


def _tell(result: pd.Series | pd.DataFrame, found: ValueSet, notes: list[Message]) -> None:
    result.attrs["value_set"] = found.signature
    for message in notes:
        if message.level is Level.WARNING:
            warnings.warn(message.body(), stacklevel=3)  # Python itself says that it is a warning
        elif message.level is Level.IGNORED:
            warnings.warn(message.sentence(), stacklevel=3)


def score(
    table: pd.DataFrame | pd.Series | Sequence[str | int] | str | Path,
    value_set: AnyValueSet,
    *,
    columns: Mapping[str, str] | Sequence[str] = (),
    level_names: Sequence[str | int] = (),
    missing: Sequence[str | float] | str | float = (),
) -> pd.Series:
    """Give each row's health state its value.

    Args:
        table: With a column `state`, such as 21345, or one for each dimension: `mo`, `sc`, `ua`, `pd` and `ad`.
            Headings such as Self-care and levels in English words are understood. It may also be a series or list of
            states, or the path of a file.
        value_set: A value set, or what `value_set` takes.
        columns: The table's own headings, such as {"mo": "Q1"}, or a list with one for each dimension.
        level_names: Its own words or codes for the levels, from best to worst.
        missing: Codes that mean missing.

    Returns:
        The values, on the table's index. NaN where an answer is missing, or is 9, and 0 for dead. Its
        `attrs["value_set"]` records the set.

    Warns:
        UserWarning: The set is disputed, the answers look like another instrument's, or something given was ignored.

    Raises:
        InputError: Names each row and column that holds no level or state of the instrument.
    """
    found = _found(value_set)
    if not isinstance(columns, Mapping):
        columns = dict(zip(found.instrument.codes, columns or (), strict=False))
    named = [f"{role}={heading}" for role, heading in columns.items()]
    layout = Layout(columns=named, level_names=_entries(level_names), missing=_entries(missing))
    if isinstance(table, str | Path):
        read = open_table(Source.at(Path(table)), layout)
    elif isinstance(table, pd.DataFrame):
        read = table_of_frame(table, "The table")
    else:
        read = table_of_frame(pd.Series(table).to_frame("state"), "The table")
    values, notes = scored(read, found, layout)
    _tell(values, found, notes)
    return values.reset_index(drop=True) if isinstance(table, str | Path) else values


def mid(value_set: AnyValueSet, *, direction: str = "both") -> pd.DataFrame:
    """The instrument-defined minimally important difference (MID).

    A state's MID is the mean absolute change in value when one of its dimensions moves by one level.

    Args:
        value_set: A value set, or what `value_set` takes.
        direction: Which moves count: "both", "improving" or "worsening".

    Returns:
        The mean, SD and quartiles over all states, as in `mid.csv`. One row has all moves, and the other leaves
        out each dimension's largest step. It warns, and records the set, as `score` does.
    """
    found = _found(value_set)
    outcome = instrument_mid(found, direction)
    _tell(outcome.tables["mid"], found, outcome.notes)
    return outcome.tables["mid"]
