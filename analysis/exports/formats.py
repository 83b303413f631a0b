"""Write tables as CSV, a workbook, Stata or SPSS."""

import re
from pathlib import Path
from typing import Any

import pandas as pd
import pyreadstat

from analysis.exports.variables import Exported, Variable
from groundwork.arrays import python_rows
from groundwork.tables.binary_writing import legal_names, new_workbook, refuse_if_beyond_excel, write_cell
from groundwork.tables.writer import write_csv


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
        refuse_if_beyond_excel(f"The table {table.name}", table.frame)
    with new_workbook(path, dates="yyyy-mm-dd hh:mm:ss") as book:
        book.set_properties({"title": title})
        bold = book.add_format({"bold": True})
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
                    write_cell(sheet, number, place, cell)


def _cut(text: str, most_bytes: int) -> str:
    return " ".join(text.split()).encode()[:most_bytes].decode(errors="ignore")


def _write_labelled(table: Exported, path: Path, title: str) -> None:
    names = legal_names([re.sub("_+", "_", variable.name) for variable in table.variables])
    columns: dict[str, Any] = {}
    labels: dict[str, str] = {}
    value_labels: dict[str, dict[float, str]] = {}
    for name, variable in zip(names, table.variables, strict=True):
        column = table.frame[variable.name]
        codes = variable.codes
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
