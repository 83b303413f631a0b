"""Write a user's table back with more columns, in the format that the file's name says."""

import csv
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd
import pyreadstat

from groundwork.arrays import python_rows
from groundwork.errors import InputError, quoted
from groundwork.phrases import counted, listed
from groundwork.tables.binary_writing import legal_names, new_workbook, refuse_if_beyond_excel, write_cell
from groundwork.tables.cells import NO_RESULT, Cells
from groundwork.tables.grid import UNCALCULATED, Saved, as_text
from groundwork.tables.reader import Table
from groundwork.tables.writer import MISSING_WORDS

SEPARATORS = {".csv": ",", ".txt": ",", "": ",", ".tsv": "\t"}
SUFFIXES = (".csv", ".tsv", ".xlsx", ".dta", ".sav")
# A sign before figures alone, as in a telephone number, calls nothing and refers to nothing.
_COULD_RUN = re.compile(r"\s*([=@]|[+-](?![-+0-9\s.,/()%]*$|[0-9.,]+[eE][+-]?[0-9]+$))")
_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,14})(\.[0-9]+(e[+-]?[0-9]{1,2})?)?")


def suffix_for(name: str) -> str:
    """The format of the file that was read, if it can be written."""
    suffix = Path(name).suffix.lower()
    return suffix if suffix in SUFFIXES else ".csv"


def write_back(table: Table, added: Mapping[str, pd.Series], target: Path) -> list[str]:
    """Returns what the format made it change."""
    suffix = target.suffix.lower()
    if suffix not in (*SEPARATORS, *SUFFIXES):
        raise InputError(f"{quoted(target.name)} cannot be written. End its name in {', '.join(SUFFIXES)}.")
    cells = Cells(table)
    for key in table.saved:
        cells.complain(key, table.rows[key] == UNCALCULATED, NO_RESULT)
    if cells.problems:
        raise InputError(*cells.problems)
    table, notes = _with_decimal_points(table)
    if suffix in SEPARATORS:
        texts = {own: _as_shown(table, key) for key, own in table.headings.items()}
        texts |= {
            own: cells.map({cell: as_text(cell) for cell in cells.unique().tolist()})
            for own, cells in added.items()
        }
        return notes + _write_text(texts, target, SEPARATORS[suffix])
    columns = {own: _typed(table, key) for key, own in table.headings.items()}
    columns |= {own: Saved(cells) for own, cells in added.items()}
    return notes + (_write_workbook if suffix == ".xlsx" else _write_labelled)(columns, target)


def _filled(cells: pd.Series) -> list[str]:
    return [text for cell in cells.unique() if (text := cell.strip()) and text not in MISSING_WORDS]


def _with_decimal_points(table: Table) -> tuple[Table, list[str]]:
    """Only where commas do not separate the cells can a column of numbers have decimal commas."""
    changed = {}
    for key in table.headings if table.separator not in ("", ",") else ():
        filled = _filled(table.rows[key])
        if any("," in cell for cell in filled) and all(
            re.fullmatch(r"-?[0-9]+(,[0-9]+)?", c) for c in filled
        ):
            trial = Cells(table)
            trial.numbers(key)
            if not trial.problems:
                changed[key] = table.rows[key].str.replace(",", ".")
    names = listed(table.headings[key] for key in changed)
    notes = [f"The decimal commas in {names} were written as points."] if changed else []
    return replace(table, rows=table.rows.assign(**changed)), notes


def _each(cells: pd.Series, convert: Callable[[Any], Any]) -> pd.Series:
    return pd.Series([convert(cell) for cell in cells.tolist()], index=cells.index, dtype=object)


def _in_words(column: Saved) -> pd.Series:
    """For a format without labels. A scale that has labels only at some points stays in numbers."""
    labels, cells = column.value_labels, column.cells
    if labels and all(cell in labels for cell in cells.dropna().unique()):
        return cells.map(labels)
    if column.program == "Stata" and column.missing:
        return cells.map(lambda cell: f".{cell}" if cell in column.missing else cell)
    return cells


def _as_shown(table: Table, key: str) -> pd.Series:
    if key not in table.saved:
        return table.rows[key]
    return _each(
        _in_words(_typed(table, key)), lambda cell: as_text(cell, exact_below=1e22).removesuffix("T00:00:00")
    )


def _typed(table: Table, key: str) -> Saved:
    """Text becomes numbers only where nothing is lost by it, so 007 and a long id stay text."""
    if key in table.saved:
        return replace(table.saved[key], cells=table.saved[key].cells.loc[table.rows.index])
    cells = table.rows[key]
    filled = _filled(cells)
    if filled and all(map(_NUMBER.fullmatch, filled)) and len(set(map(float, filled))) == len(set(filled)):
        return Saved(cells.str.strip().map({cell: float(cell) for cell in filled}).astype(float))
    return Saved(cells)


def _write_text(columns: dict[str, pd.Series], target: Path, separator: str) -> list[str]:
    risky = 0
    written = []
    for heading, cells in columns.items():
        texts = pd.concat([pd.Series([heading], dtype=object), cells.astype(object)])
        could_run = texts.isin([text for text in texts.unique() if _COULD_RUN.match(text)])
        risky += int(could_run.sum())
        written.append((texts.mask(could_run, "'" + texts) if could_run.any() else texts).tolist())
    with target.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter=separator).writerows(zip(*written, strict=True))
    if not risky:
        return []
    return [
        f"{counted(risky, 'cell')} that a spreadsheet would run as a formula got an apostrophe in front. "
        "The other formats keep such text as it is."
    ]


def _write_workbook(columns: dict[str, Saved], target: Path) -> list[str]:
    frame = pd.DataFrame({heading: _in_words(column) for heading, column in columns.items()})
    refuse_if_beyond_excel("The table", frame)
    with new_workbook(target) as book:
        sheet, bold = book.add_worksheet("data"), book.add_format({"bold": True})
        sheet.freeze_panes(1, 0)
        for place, heading in enumerate(frame):
            sheet.set_column(place, place, max(len(heading) + 2, 12))
            sheet.write_string(0, place, heading, bold)
        for number, row in enumerate(python_rows(frame), 1):
            for place, cell in enumerate(row):
                write_cell(sheet, number, place, cell)
    return []


def _of_one_type(column: Saved) -> pd.Series:
    """A workbook's column may mix numbers with text."""
    if column.program or column.cells.dtype != object:
        return column.cells
    kind = pd.api.types.infer_dtype(column.cells)
    if kind in ("integer", "floating", "mixed-integer-float", "boolean"):
        return column.cells.astype(float)
    return pd.to_datetime(column.cells) if kind == "datetime" else _each(column.cells, as_text)


def _write_labelled(columns: dict[str, Saved], target: Path) -> list[str]:
    program = "Stata" if target.suffix.lower() == ".dta" else "SPSS"
    names = dict(zip(columns, legal_names(list(columns)), strict=True))
    notes = [
        f"{program} cannot take the name {old}, so it is {new}." for old, new in names.items() if old != new
    ]
    frame, labels, about, missing, displays = {}, {}, {}, {}, {}
    for heading, column in columns.items():
        name, cells, codes = names[heading], _of_one_type(column), column.value_labels
        about[name] = (column.label or (heading if name != heading else ""))[:80] or None
        if column.program == program:
            displays[name] = column.display
            if column.missing:
                missing[name] = column.missing
        elif column.missing:
            cells = cells.mask(_each(cells, column.is_missing).astype(bool)).infer_objects()
            codes = {code: label for code, label in codes.items() if not column.is_missing(code)}
            notes.append(f"The declared missing codes of {heading} became plain missing values.")
        if program == "Stata" and codes and column.program != program:
            if all(isinstance(code, float) and code.is_integer() for code in codes):
                codes = {int(code): label for code, label in codes.items()}
            else:  # Stata labels only whole numbers
                cells, codes = _in_words(column), {}
        frame[name] = cells
        if codes:
            labels[name] = codes
    options: dict[str, Any] = {
        "column_labels": about,
        "variable_value_labels": labels,
        "variable_format": displays,
    }
    try:
        if program == "Stata":
            pyreadstat.write_dta(pd.DataFrame(frame), target, missing_user_values=missing, **options)
        else:
            pyreadstat.write_sav(pd.DataFrame(frame), target, missing_ranges=missing, **options)
    except (pyreadstat.PyreadstatError, pyreadstat.ReadstatError) as error:
        raise InputError(f"The table cannot be written for {program}: {error}. Use .csv or .xlsx.") from None
    return notes
