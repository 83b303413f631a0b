"""Write tables as CSV, a workbook, Stata or SPSS."""

import re
from datetime import datetime
from pathlib import Path
from typing import Any

import pandas as pd
import pyreadstat
import xlsxwriter

from analysis.exports.variables import Exported, Variable
from groundwork.arrays import python_rows
from groundwork.errors import InputError
from groundwork.tables.writer import write_csv

EXCEL_ROWS, EXCEL_CHARACTERS = 1_048_576, 32_767
# Words that Stata or SPSS refuse as the name of a variable.
_RESERVED = re.compile(
    r"aggregate|all|and|array|boolean|break|by|byte|case|catch|class|colvector|complex|const|continue|default|delegate"
    r"|delete|do|double|else|eltypedef|end|enum|eq|explicit|export|external|float|for|friend|function|ge|global|goto|gt"
    r"|if|in|inline|int|le|local|long|lt|ne|not|or|pragma|protected|quad|rowvector|short|str[0-9]*|to|typedef|typename"
    r"|using|virtual|with"
)


def write_tables(tables: list[Exported], folder: Path, file_format: str, title: str) -> None:
    if file_format == "xlsx":
        _write_workbook(tables, folder / "dataset.xlsx", title)
        return
    for table in tables:
        path = folder / f"{table.name}.{file_format}"
        if file_format == "csv":
            answers = [
                v.name for v in table.variables if v.kind == "number" and table.frame[v.name].dtype == "str"
            ]
            write_csv(table.frame, path, as_read=answers)
        else:
            _write_labelled(table, path, title)


def _typed(column: pd.Series, variable: Variable) -> pd.Series:
    """Answers to questions are held as text; here numbers become numbers."""
    if variable.kind == "time":
        return column.dt.tz_localize(None)
    if variable.kind in ("number", "integer", "yes_no") and column.dtype != "int8":  # dummies stay small
        return (column.mask(column == "") if column.dtype == "str" else column).astype("float64")
    return column


def _write_workbook(tables: list[Exported], path: Path, title: str) -> None:
    for table in tables:
        texts = [table.frame[name] for name in table.frame if table.frame[name].dtype == "str"]
        if len(table.frame) >= EXCEL_ROWS or any((text.str.len() > EXCEL_CHARACTERS).any() for text in texts):
            raise InputError(
                f"The table {table.name} has more rows, or a longer text, than Excel holds. Use CSV."
            )
    with xlsxwriter.Workbook(path, {"constant_memory": True, "tmpdir": path.parent}) as book:
        book.set_properties({"title": title})
        bold, moment = book.add_format({"bold": True}), book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"})
        for table in tables:
            sheet = book.add_worksheet(table.name)
            sheet.freeze_panes(1, 1)
            typed = {}
            for place, variable in enumerate(table.variables):
                sheet.set_column(
                    place, place, max(len(variable.name) + 2, 20 if variable.kind == "time" else 10)
                )
                sheet.write_string(0, place, variable.name, bold)
                is_a_scale = variable.kind == "choice" and all(
                    str(code) == v for v, code in variable.codes.items()
                )
                typed[variable.name] = _typed(
                    table.frame[variable.name], Variable("", "number", "") if is_a_scale else variable
                )
            for number, row in enumerate(python_rows(pd.DataFrame(typed, copy=False)), 1):
                for place, cell in enumerate(row):
                    # Never `write`, which would turn a text that begins with = into a formula.
                    if isinstance(cell, datetime):
                        sheet.write_datetime(number, place, cell, moment)
                    elif isinstance(cell, str) and cell.startswith("<r>") and cell.endswith("</r>"):
                        sheet.write_rich_string(
                            number, place, cell[:1], cell[1:2], cell[2:]
                        )  # or it is taken as XML
                    elif isinstance(cell, str) and cell:
                        sheet.write_string(number, place, cell)
                    elif isinstance(cell, int | float):
                        sheet.write_number(number, place, cell)


def _legal_names(names: list[str]) -> list[str]:
    legal: list[str] = []
    for name in names:
        plain = re.sub(r"[^a-z0-9]+", "_", name).strip("_")
        plain = (
            plain
            if re.match(r"[a-z]", plain) and not _RESERVED.fullmatch(plain)
            else f"v_{plain}".rstrip("_")
        )
        candidates = (plain[:32] if n == 1 else f"{plain[:27]}_{n}" for n in range(1, len(names) + 2))
        legal.append(next(candidate for candidate in candidates if candidate not in legal))
    return legal


def _cut(text: str, most_bytes: int) -> str:
    return " ".join(text.split()).encode()[:most_bytes].decode(errors="ignore")


def _write_labelled(table: Exported, path: Path, title: str) -> None:
    names = _legal_names([variable.name for variable in table.variables])
    columns: dict[str, Any] = {}
    labels: dict[str, str] = {}
    value_labels: dict[str, dict[float, str]] = {}
    for name, variable in zip(names, table.variables, strict=True):
        column, codes = table.frame[variable.name], variable.codes
        columns[name] = (
            column.map(codes).astype("float64") if variable.kind == "choice" else _typed(column, variable)
        )
        labels[name] = " ".join(variable.label.split())[:80]
        if codes:
            value_labels[name] = {codes[value]: _cut(label, 120) for value, label in variable.labels.items()}
    frame = pd.DataFrame(columns, copy=False).reset_index(drop=True)
    frame = frame.astype({name: object for name in frame if frame[name].dtype == "str"})
    if path.suffix == ".sav":
        formats = {
            name: "F12.0"
            for name, v in zip(names, table.variables, strict=True)
            if v.codes or v.kind == "integer"
        }
        pyreadstat.write_sav(
            frame,
            path,
            file_label=_cut(title, 60),
            column_labels={name: _cut(label, 250) for name, label in labels.items()},
            variable_value_labels=value_labels,
            variable_format=formats,
        )
    else:
        if frame.empty:  # pandas finds a text column's type from its cells
            frame = frame.astype({name: "float64" for name in frame if frame[name].dtype == object})
        frame.to_stata(
            path,
            version=118,
            write_index=False,
            data_label=_cut(title, 80),
            variable_labels=labels,
            value_labels=value_labels,
            convert_dates={
                name: "tc" for name, v in zip(names, table.variables, strict=True) if v.kind == "time"
            },
            convert_strl=[
                name for name in frame if frame[name].dtype == object and frame[name].str.len().max() > 100
            ],
        )
