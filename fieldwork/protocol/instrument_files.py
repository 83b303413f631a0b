"""An instrument as a spreadsheet, with a row for each level or a row for each dimension."""

import re
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from fieldwork.protocol.instrument import FEWEST_DIMENSIONS, MOST_DIMENSIONS
from fieldwork.protocol.worded_instrument import FEWEST_LEVELS, MOST_LEVELS, WordedDimension
from fieldwork.protocol.wording_files import as_typed, read_texts, write_texts
from groundwork.errors import InputError, quoted
from groundwork.phrases import counted, listed
from groundwork.source import Source
from groundwork.tables.cells import SPREADSHEET_ERRORS, Cells
from groundwork.tables.reader import Table

NAMES = ("dimension", "dimension_name", "name", "attribute", "domain", "item")
TEXTS = ("text", "wording", "description", "label", "level_text")
LEVEL_HEADING = re.compile(r"(?:level_?|l)?([0-9]{1,2})")
LAYOUTS = (
    "It needs the columns dimension, level and text, with a row for each level; "
    "or dimension, level 1, level 2 and so on, with a row for each dimension."
)


def write_instrument(dimensions: Sequence[WordedDimension], path: Path) -> None:
    rows = [
        (dimension.name, str(level), text, dimension.code)
        for dimension in dimensions
        for level, text in enumerate(dimension.levels, 1)
    ]
    write_texts(path, "Instrument", {"dimension": 30, "level": 8, "text": 70, "code": 10}, rows)


def read_instrument(source: Source, language: str, sheet: str = "") -> list[WordedDimension]:
    """`language` is the code of the one that it is written in."""
    table = read_texts(source, language, [*NAMES, *TEXTS, "level", "level_1", "level_2", "code"], sheet)
    name_column = next((name for name in NAMES if table.has(name)), "")
    text_column = next((name for name in TEXTS if table.has(name)), "")
    by_level = {int(found[1]): key for key in table.headings if (found := LEVEL_HEADING.fullmatch(key))}
    has_a_row_for_each_level = bool(text_column) and (table.has("level") or not by_level)
    if not name_column or not (has_a_row_for_each_level or by_level):
        raise InputError(f"{table.name} has the columns {listed(table.headings.values())}. {LAYOUTS}")
    if len(table.rows) > MOST_DIMENSIONS * MOST_LEVELS:
        raise InputError(f"{table.name} has {len(table.rows):,} rows. {_limits()}")

    cells = Cells(table)
    if has_a_row_for_each_level:
        dimensions = _a_row_for_each_level(cells, name_column, text_column)
    else:
        dimensions = _a_row_for_each_dimension(
            cells, name_column, [by_level[key] for key in sorted(by_level)]
        )
    if cells.problems:
        raise InputError(*cells.problems)
    _check_sizes(table, dimensions)
    return dimensions


def _limits() -> str:
    return (
        f"An instrument has {FEWEST_DIMENSIONS} to {MOST_DIMENSIONS} dimensions, "
        f"each of {FEWEST_LEVELS} to {MOST_LEVELS} levels."
    )


def _check_sizes(table: Table, dimensions: list[WordedDimension]) -> None:
    if not FEWEST_DIMENSIONS <= len(dimensions) <= MOST_DIMENSIONS:
        raise InputError(f"{table.name} has {counted(len(dimensions), 'dimension')}. {_limits()}")
    for dimension in dimensions:
        if not FEWEST_LEVELS <= len(dimension.levels) <= MOST_LEVELS:
            has = counted(len(dimension.levels), "level")
            raise InputError(f"{table.name}: {quoted(dimension.name)} has {has}. {_limits()}")


def _words(cells: Cells, column: str) -> pd.Series:
    """On one line. A word such as None is wording here, and no mark for what is missing."""
    if not cells.table.has(column):
        return pd.Series("", cells.table.rows.index, dtype=object)
    texts = cells.table.shown(column).map(lambda cell: " ".join(as_typed(cell).split())).astype(object)
    cells.complain(column, texts.isin(SPREADSHEET_ERRORS), "is a spreadsheet's error value")
    return texts


def _a_row_for_each_level(cells: Cells, name_column: str, text_column: str) -> list[WordedDimension]:
    # A dimension is often named only in its first row, or in merged cells.
    names = _words(cells, name_column).replace("", None).ffill().fillna("")
    texts = _words(cells, text_column)
    codes = _words(cells, "code").str.lower()
    cells.complain(name_column, names == "", "is empty")
    cells.complain(text_column, texts == "", "is empty")
    levels = cells.integers("level", required=True) if cells.table.has("level") else None
    if cells.problems:
        return []

    dimensions = []
    for _, of_dimension in names.groupby(names.str.casefold(), sort=False):
        rows = of_dimension.index
        name = of_dimension.iloc[0]
        if levels is not None:
            rows = levels[rows].sort_values().index
            numbers = levels[rows].tolist()
            if numbers not in (list(range(len(rows))), list(range(1, len(rows) + 1))):
                cells.problems.append(
                    f"{cells.table.name}, from row {of_dimension.index[0]}: the levels of {quoted(name)} are "
                    f"{', '.join(map(str, numbers))}. Number them from 1, the best, with none twice or left out."
                )
        code = next(filter(None, codes[rows]), "")
        dimensions.append(WordedDimension(code, name, tuple(texts[rows])))
    return dimensions


def _a_row_for_each_dimension(
    cells: Cells, name_column: str, level_columns: list[str]
) -> list[WordedDimension]:
    names = _words(cells, name_column)
    codes = _words(cells, "code").str.lower()
    cells.complain(name_column, names == "", "is empty")
    cells.complain(name_column, names.str.casefold().duplicated() & (names != ""), "is there twice")
    texts = pd.DataFrame({column: _words(cells, column) for column in level_columns})
    for place, column in enumerate(level_columns):
        has_a_later_level = (texts[level_columns[place + 1 :]] != "").any(axis="columns")
        cells.complain(
            column, (texts[column] == "") & has_a_later_level, "is empty, though a later level is not"
        )
    return [
        WordedDimension(codes[row], names[row], tuple(filter(None, texts.loc[row]))) for row in names.index
    ]
