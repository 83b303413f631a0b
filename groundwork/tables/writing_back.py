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
from groundwork.messages import Message, note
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
_WITH_DECIMAL_COMMA = re.compile(r"-?[0-9]+(,[0-9]+)?")
LONGEST_LABEL = 80  # of a column, in Stata


def suffix_for(name: str) -> str:
    """The format of the file that was read, if it can be written."""
    suffix = Path(name).suffix.lower()
    return suffix if suffix in SUFFIXES else ".csv"


def write_back(table: Table, added: Mapping[str, pd.Series], target: Path) -> list[Message]:
    """Returns what the format made it change."""
    suffix = target.suffix.lower()
    if suffix not in (*SEPARATORS, *SUFFIXES):
        raise InputError(f"{quoted(target.name)} cannot be written. End its name in {', '.join(SUFFIXES)}.")
    _refuse_formulas_without_results(table)
    table, notes = _with_decimal_points(table)
    if suffix in SEPARATORS:
        texts = {heading: _as_shown(table, key) for key, heading in table.headings.items()}
        for heading, cells in added.items():
            texts[heading] = cells.map({cell: as_text(cell) for cell in cells.unique().tolist()})
        return notes + _write_text(texts, target, SEPARATORS[suffix])
    columns = {heading: _typed(table, key) for key, heading in table.headings.items()}
    columns |= {heading: Saved(cells) for heading, cells in added.items()}
    if suffix == ".xlsx":
        _write_workbook(columns, target)
        return notes
    return notes + _write_labelled(columns, target)


def _refuse_formulas_without_results(table: Table) -> None:
    cells = Cells(table)
    for key in table.saved:
        cells.complain(key, table.rows[key] == UNCALCULATED, NO_RESULT)
    if cells.problems:
        raise InputError(*cells.problems)


def _filled(cells: pd.Series) -> list[str]:
    """The distinct cells that are not missing."""
    texts = [cell.strip() for cell in cells.unique()]
    return [text for text in texts if text and text not in MISSING_WORDS]


def _with_decimal_points(table: Table) -> tuple[Table, list[Message]]:
    """Only where commas do not separate the cells can a column of numbers have decimal commas."""
    if table.separator in ("", ","):
        return table, []
    changed = {
        key: table.rows[key].str.replace(",", ".")
        for key in table.headings
        if _has_decimal_commas(table, key)
    }
    if not changed:
        return table, []
    headings = listed(table.headings[key] for key in changed)
    change = note(
        "decimal_commas", "The decimal commas in {headings} were written as points.", headings=headings
    )
    return replace(table, rows=table.rows.assign(**changed)), [change]


def _has_decimal_commas(table: Table, key: str) -> bool:
    filled = _filled(table.rows[key])
    if not any("," in cell for cell in filled) or not all(map(_WITH_DECIMAL_COMMA.fullmatch, filled)):
        return False
    trial = Cells(table)
    trial.numbers(key)  # which refuses commas that may separate thousands
    return not trial.problems


def _each(cells: pd.Series, convert: Callable[[Any], object]) -> pd.Series:
    return pd.Series([convert(cell) for cell in cells.tolist()], index=cells.index, dtype=object)


def _in_words(column: Saved) -> pd.Series:
    """For a format without labels. A scale that has labels only at some points stays in numbers."""
    labels = column.value_labels
    cells = column.cells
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


def _write_text(columns: dict[str, pd.Series], target: Path, separator: str) -> list[Message]:
    risky = 0
    written = []
    for heading, cells in columns.items():
        texts = pd.concat([pd.Series([heading], dtype=object), cells.astype(object)], ignore_index=True)
        could_run = texts.isin([text for text in texts.unique() if _COULD_RUN.match(text)])
        risky += int(could_run.sum())
        texts[could_run] = "'" + texts[could_run]
        written.append(texts.tolist())
    with target.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter=separator).writerows(zip(*written, strict=True))
    if not risky:
        return []
    return [
        note(
            "formulas_escaped",
            "{cells} that a spreadsheet would run as a formula got an apostrophe in front. "
            "The other formats keep such text as it is.",
            cells=counted(risky, "cell"),
        )
    ]


def _write_workbook(columns: dict[str, Saved], target: Path) -> None:
    frame = pd.DataFrame({heading: _in_words(column) for heading, column in columns.items()})
    refuse_if_beyond_excel("The table", frame)
    with new_workbook(target) as book:
        sheet = book.add_worksheet("data")
        bold = book.add_format({"bold": True})
        sheet.freeze_panes(1, 0)
        for place, heading in enumerate(frame):
            sheet.set_column(place, place, max(len(heading) + 2, 12))
            sheet.write_string(0, place, heading, bold)
        for number, row in enumerate(python_rows(frame), 1):
            for place, cell in enumerate(row):
                write_cell(sheet, number, place, cell)


def _of_one_type(column: Saved) -> pd.Series:
    """A workbook's column may mix numbers with text."""
    if column.program or column.cells.dtype != object:
        return column.cells
    kind = pd.api.types.infer_dtype(column.cells)
    if kind in ("integer", "floating", "mixed-integer-float", "boolean"):
        return column.cells.astype(float)
    if kind == "datetime":
        return pd.to_datetime(column.cells)
    return _each(column.cells, as_text)


def _for_program(column: Saved, program: str) -> Saved:
    """The column as Stata or SPSS can hold it. Missing codes and formats do not carry over from the other."""
    cells = _of_one_type(column)
    if column.program == program:
        return replace(column, cells=cells)
    labels = column.value_labels
    if column.missing:
        cells = cells.mask(_each(cells, column.is_missing).astype(bool)).infer_objects()
        labels = {code: label for code, label in labels.items() if not column.is_missing(code)}
    if program == "Stata" and labels:
        if not all(isinstance(code, float) and code.is_integer() for code in labels):
            return Saved(_in_words(column))  # Stata labels only whole numbers
        labels = {int(code): label for code, label in labels.items()}
    return Saved(cells, value_labels=labels)


def _write_labelled(columns: dict[str, Saved], target: Path) -> list[Message]:
    program = "Stata" if target.suffix.lower() == ".dta" else "SPSS"
    names = dict(zip(columns, legal_names(list(columns)), strict=True))
    notes = [
        note(
            "column_renamed",
            "{program} cannot take the name {old}, so it is {new}.",
            program=program,
            old=old,
            new=new,
        )
        for old, new in names.items()
        if old != new
    ]
    written = {}
    column_labels = {}
    for heading, column in columns.items():
        name = names[heading]
        written[name] = _for_program(column, program)
        label = column.label
        if not label and name != heading:  # so that the heading is not lost
            label = heading
        column_labels[name] = label[:LONGEST_LABEL] or None
        if column.missing and column.program != program:
            notes.append(
                note(
                    "missing_codes_lost",
                    "The declared missing codes of {heading} became plain missing values.",
                    heading=heading,
                )
            )
    frame = pd.DataFrame({name: column.cells for name, column in written.items()})
    missing = {name: column.missing for name, column in written.items() if column.missing}
    options: dict[str, Any] = {
        "column_labels": column_labels,
        "variable_value_labels": {
            name: column.value_labels for name, column in written.items() if column.value_labels
        },
        "variable_format": {
            name: column.display for name, column in written.items() if column.program == program
        },
    }
    try:
        if program == "Stata":
            pyreadstat.write_dta(frame, target, missing_user_values=missing, **options)
        else:
            pyreadstat.write_sav(frame, target, missing_ranges=missing, **options)
    except (pyreadstat.PyreadstatError, pyreadstat.ReadstatError) as error:
        raise InputError(f"The table cannot be written for {program}: {error}. Use .csv or .xlsx.") from None
    return notes
