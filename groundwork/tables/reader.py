"""Find the table in a file as people really save it."""

import difflib
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import pandas as pd

from groundwork.apart.lanes import read_apart, too_much_for_a_page
from groundwork.errors import InputError, quoted
from groundwork.messages import Message, note
from groundwork.source import Source
from groundwork.tables.formats import is_workbook, read_grid
from groundwork.tables.grid import Saved, as_text

HEADER_WITHIN_ROWS = 30
HEADINGS_LISTED = 40
MOST_CELLS_FOR_A_PAGE = 2_000_000


def column_key(name: str) -> str:
    """Column names match whatever their letter case and spacing."""
    return re.sub(r"[\s_-]+", "_", name.strip().lower())


@dataclass(frozen=True)
class Table:
    """Cells as text, under `column_key` names, indexed by their row number in the file."""

    name: str
    rows: pd.DataFrame
    headings: dict[str, str]  # as the file spells them
    labels: dict[str, dict[str, str]] = field(default_factory=dict)  # what Stata's or SPSS's codes stand for
    missing_codes: dict[str, frozenset[str]] = field(default_factory=dict)  # as the user declares them
    saved: dict[str, Saved] = field(default_factory=dict)
    separator: str = ""
    notes: list[Message] = field(default_factory=list)  # what was ignored

    def has(self, column: str) -> bool:
        return column_key(column) in self.headings

    def missing(self, *columns: str) -> list[str]:
        """A problem for each of these that it lacks."""
        return [
            f"{self.name} has no column {quoted(column)}. {self._hint(column)}"
            for column in dict.fromkeys(columns)
            if not self.has(column)
        ]

    def _hint(self, column: str) -> str:
        close = difflib.get_close_matches(column_key(column), self.headings, n=1)
        if close:
            return f"Is it {quoted(self.headings[close[0]])}?"
        return f"It has: {', '.join(list(self.headings.values())[:HEADINGS_LISTED])}."

    def require(self, *columns: str) -> None:
        problems = self.missing(*columns)
        if problems:
            raise InputError(*problems)

    def only(self, wanted: pd.Series) -> "Table":
        return replace(self, rows=self.rows[wanted])

    def place(self, row: int, key: str) -> str:
        """For a message about the cell at this position."""
        return f"{self.name}, row {self.rows.index[row]}, column {self.headings.get(key, key)}"

    def shown(self, key: str) -> pd.Series:
        """A column as its own program shows it."""
        cells = self.rows[key]
        labels = self.labels.get(key)
        if not labels:
            return cells
        return cells.map(labels).astype(object).fillna(cells)


def read_table(source: Source, expected: Iterable[str] = (), sheet: str = "") -> Table:
    """`expected` names columns that mark the header row where a title stands above it."""
    if source.memory_to_read_apart:
        return read_apart(_read_for_a_page, source, list(expected), sheet)
    keys_expected = {column_key(name) for name in expected}
    grid = read_grid(source, sheet, lambda heading: column_key(heading) in keys_expected)
    header = _header_row(source.name, grid.cells, keys_expected)
    named = {place: heading.strip() for place, heading in grid.cells.loc[header].items() if heading.strip()}
    keys = {place: column_key(heading) for place, heading in named.items()}
    repeated = [key for key, count in Counter(keys.values()).items() if count > 1]
    if repeated:
        raise InputError(
            *(f"{source.name}, row {header}: two columns are named {quoted(k)}." for k in repeated)
        )
    body = grid.cells.loc[header + 1 :]
    _refuse_overflow(source.name, body, last_named=max(named))
    rows = body[list(named)].set_axis(list(keys.values()), axis="columns")
    saved = {key: grid.saved[place] for place, key in keys.items() if place in grid.saved}
    labels = {key: _labels(column) for key, column in saved.items()}
    unnamed = body.drop(columns=list(named)).loc[:, : max(named)]
    return Table(
        source.name,
        rows[~_blank(rows)],
        headings={keys[place]: heading for place, heading in named.items()},
        labels={key: by_code for key, by_code in labels.items() if by_code},
        saved=saved,
        separator=grid.separator,
        notes=_ignored(source, sheet, unnamed),
    )


def _read_for_a_page(source: Source, expected: list[str], sheet: str) -> Table:
    """The server goes on to work with the table, so a large one stays here."""
    table = read_table(source, expected, sheet)
    if table.rows.size > MOST_CELLS_FOR_A_PAGE:
        raise too_much_for_a_page(source.name, f"{MOST_CELLS_FOR_A_PAGE:,} cells")
    return table


def _labels(column: Saved) -> dict[str, str]:
    return {as_text(code): label.strip() for code, label in column.value_labels.items() if label.strip()}


def _ignored(source: Source, sheet: str, unnamed: pd.DataFrame) -> list[Message]:
    notes = [
        note(
            "column_has_no_heading",
            "Column {number} of {file} has no heading, and was left out.",
            number=place + 1,
            file=source.name,
        )
        for place in unnamed
        if not _blank(unnamed[[place]]).all()
    ]
    if sheet and not is_workbook(source):
        notes.append(
            note(
                "sheet_of_no_workbook",
                "The sheet {sheet} was ignored, as {file} is not a workbook.",
                sheet=quoted(sheet),
                file=source.name,
            )
        )
    if source.encoding and is_workbook(source):
        notes.append(
            note("encoding_of_a_workbook", "The encoding was ignored, as a workbook states its own.")
        )
    return notes


def _blank(rows: pd.DataFrame) -> pd.Series:
    """Column by column over the rows still in doubt, which is seldom more than one pass."""
    doubtful = rows
    for column in rows:
        doubtful = doubtful[[not cell.strip() for cell in doubtful[column].to_numpy()]]
        if doubtful.empty:
            break
    return pd.Series(rows.index.isin(doubtful.index), index=rows.index)


def _refuse_overflow(name: str, body: pd.DataFrame, last_named: int) -> None:
    beyond = body.loc[:, last_named + 1 :]
    if beyond.empty:
        return
    blank = _blank(beyond)
    if not blank.all():
        raise InputError(
            f"{name}, row {blank.idxmin()}: it has more cells than the header. "
            "A comma inside a number or a text needs quotation marks around the cell."
        )


def _header_row(name: str, grid: pd.DataFrame, expected: set[str]) -> int:
    """The row with the most expected headings, or else the first that is too wide to be a title."""
    top = {}
    for number, *cells in grid.head(HEADER_WITHIN_ROWS).itertuples():
        top[number] = {column_key(cell) for cell in cells if cell.strip()}
    if not any(top.values()):
        raise InputError(f"{name} is empty.")
    best = max(top, key=lambda number: len(top[number] & expected))
    if top[best] & expected:
        return best
    widest = max(map(len, top.values()))
    return next(number for number, cells in top.items() if len(cells) > widest / 2)


def first_rows(table: Table, count: int) -> list[list[str]]:
    """As the file's own program shows them."""
    top = replace(table, rows=table.rows.head(count))
    columns = [top.shown(key) for key in table.headings]
    return [list(row) for row in zip(*columns, strict=True)]
