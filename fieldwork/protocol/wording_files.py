"""A language's wording as a spreadsheet, with `key`, `source` and `text`."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import pandas as pd
import xlsxwriter

from fieldwork.protocol.arm_wording import ArmLanguage
from fieldwork.protocol.packs import base_code
from fieldwork.protocol.schema import LONGEST_WORDING
from fieldwork.protocol.texts import Texts, placeholder_problem
from fieldwork.protocol.translating import StudyLanguage
from groundwork.errors import InputError
from groundwork.phrases import counted
from groundwork.source import LARGEST_FIELDWORK_TABLE, Source, refuse_if_larger
from groundwork.tables.cells import SPREADSHEET_ERRORS, Cells
from groundwork.tables.reader import Table, read_table
from groundwork.tables.writer import unescaped, write_csv

COLUMNS = ["key", "source", "text"]
# In any other language, a file that is not Unicode could be read as the wrong letters without a sign of it.
WESTERN = {
    "af",
    "ca",
    "da",
    "de",
    "en",
    "es",
    "eu",
    "fi",
    "fr",
    "gl",
    "is",
    "it",
    "nb",
    "nl",
    "nn",
    "no",
    "pt",
    "sv",
}


class Loaded(NamedTuple):
    texts: Texts
    notes: list[str]


def write_wording(language: StudyLanguage | ArmLanguage, path: Path) -> None:
    rows = [(key, source, language.own.get(key, "")) for key, source in language.source.items()]
    if path.suffix.lower() == ".csv":
        write_csv(pd.DataFrame(rows, columns=COLUMNS), path)
    elif path.suffix.lower() == ".xlsx":
        write_texts(path, "Wording", dict(zip(COLUMNS, (34, 70, 70), strict=True)), rows)
    else:
        raise InputError(f"Give {path.name} a name that ends in .xlsx or .csv.")


def write_texts(path: Path, title: str, widths: dict[str, int], rows: Iterable[Sequence[str]]) -> None:
    """A workbook to be filled in. `widths` are by the columns' headings."""
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet(title)
        # As text, or a spreadsheet takes what is typed for a formula, a number or a date.
        as_text = book.add_format({"text_wrap": True, "valign": "top", "num_format": "@"})
        sheet.write_row(0, 0, list(widths), book.add_format({"bold": True}))
        for row, cells in enumerate(rows, 1):
            for column, cell in enumerate(cells):
                sheet.write_string(row, column, cell, as_text)
        for column, width in enumerate(widths.values()):
            sheet.set_column(column, column, width, as_text)
        sheet.freeze_panes(1, 0)


def read_texts(source: Source, language: str, expected: Iterable[str], sheet: str = "") -> Table:
    refuse_if_larger(source.name, len(source.content), LARGEST_FIELDWORK_TABLE)
    return read_table(replace(source, may_be_western=base_code(language) in WESTERN), expected, sheet)


def as_typed(cell: str) -> str:
    """Words such as `na` are wording here, and not marks for what is missing."""
    return unescaped(cell.replace("\r\n", "\n").replace("\r", "\n").strip())


def read_wording(source: Source, language: StudyLanguage | ArmLanguage, sheet: str = "") -> Loaded:
    """A row that is absent, or has no text, changes nothing."""
    table = read_texts(source, language.code, COLUMNS, sheet)
    table.require("key", "text")
    cells = Cells(table)
    keys = cells.text("key", required=True).str.lower()
    texts = table.rows["text"].map(as_typed)
    is_known = keys.isin(list(language.source))
    cells.complain("key", ~is_known & (keys != ""), "is not a text of this study in this language")
    cells.complain("key", is_known & keys.duplicated(), "is there twice")
    cells.complain("text", texts.isin(SPREADSHEET_ERRORS), "is a spreadsheet's error value")
    cells.complain("text", texts.map(len) > LONGEST_WORDING, f"has more than {LONGEST_WORDING:,} characters")
    given = is_known & (texts != "")
    problems = pd.Series(map(placeholder_problem, keys[given], texts[given]), keys.index[given], dtype=object)
    for problem in filter(None, problems.unique()):
        cells.complain("text", problems == problem, f"will not do: {problem}")
    if cells.problems:
        raise InputError(*cells.problems)
    if not given.any():
        raise InputError(f"{source.name} has nothing in its column text. The translation goes there.")

    loaded = dict(zip(keys[given], texts[given], strict=True))
    new = loaded.keys() - language.own.keys()
    replaced = sum(text != language.own.get(key, text) for key, text in loaded.items())
    notes = [f"Loaded {counted(len(new), 'new text')}, and replaced {replaced:,}."]
    if table.has("source"):
        pairs = zip(keys[given], table.rows["source"][given], strict=True)
        stale = [key for key, then in pairs if as_typed(then).split() != language.source[key].split()]
        if stale:
            notes.append(f"Check the {len(stale):,} whose source is not the study's now, such as {stale[0]}.")
    return Loaded(loaded, notes)
