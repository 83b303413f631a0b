"""One file as a method reads it: which column is what, and what the user should be told."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from analysis.own_files.layout import Layout, assignments
from fieldwork.dataset.headings import columns_for, header_marks
from fieldwork.dataset.levels import DEATH
from fieldwork.protocol.instrument import Instrument
from groundwork.errors import InputError, quoted
from groundwork.phrases import listed
from groundwork.source import Source
from groundwork.tables.cells import Cells, as_number, missing_key
from groundwork.tables.reader import Table, column_key, read_table

# A code for a missing answer is a good id or time, and one of a single digit is a good arm.
NEVER_MISSING = ("person", "time")
WIDE = " If each visit has its own columns, name those (--wide)."
DIMENSIONS = Instrument().codes
COLUMNS_LISTED = 30


def open_table(source: Source, layout: Layout) -> Table:
    named = [entry.partition("=")[2] for entry in layout.columns] + [e.partition("=")[0] for e in layout.wide]
    table = read_table(
        replace(source, encoding=layout.encoding), filter(None, named + header_marks()), layout.sheet
    )
    if table.rows.empty:
        raise InputError(f"{table.name} has a header but no rows.")
    for key, column in table.saved.items():  # Stata and SPSS often hold death as a kind of missing value
        for code, label in column.value_labels.items():
            if DEATH.fullmatch(label.strip()) and column.is_missing(code):
                table.rows.loc[column.cells[table.rows.index] == code, key] = label
    return table


def table_of_frame(frame: pd.DataFrame, name: str) -> Table:
    """Its cells keep their types."""
    headings = {column_key(str(heading)): str(heading) for heading in frame.columns}
    if len(headings) < len(frame.columns):
        raise InputError(f"{name} has two columns of the same name.")
    return Table(name, frame.set_axis(list(headings), axis="columns"), headings)


def _naming(role: str) -> str:
    return f"Name the column (--columns {role}=HEADING)."


class InputFile(Cells):
    """`roles` are the things that the method looks for, such as person or age."""

    def __init__(self, table: Table, layout: Layout, roles: Sequence[str]) -> None:
        super().__init__(table)
        self.layout = layout
        self.notes = list(table.notes)
        self.used: set[str] = set()
        self.options_used: set[str] = set()
        self.spoken_for: set[str] = set()  # columns that the method's own options name, such as an anchor
        self._renamed: dict[str, str] = {}
        given = assignments(layout.columns, "ROLE=HEADING, such as person=id")
        self.named = {column_key(role): column_key(heading) for role, heading in given.items()}
        if unknown := [role for role in self.named if role not in roles]:
            raise InputError(f"This reads no column as {quoted(unknown[0])}. It reads: {', '.join(roles)}.")
        if twice := [key for key, count in Counter(self.named.values()).items() if key and count > 1]:
            raise InputError(f"The column {quoted(twice[0])} is named for two things.")

    def candidates(self, role: str) -> list[str]:
        if role in self.named:
            self.table.require(*filter(None, [self.named[role]]))
            return [self.named[role]] if self.named[role] else []
        free = {key: own for key, own in self.table.headings.items() if key not in self.named.values()}
        usual = [key for key in columns_for(role, free) if key != role]
        unspoken = [key for key in usual if key not in self.spoken_for]
        if role not in DIMENSIONS:
            return [role] if role in free else unspoken
        if role in free:  # beside headings in words, PD may be a diagnosis
            return [role] if all(code in free for code in DIMENSIONS) else [role, *unspoken]
        return unspoken or usual

    def find(self, role: str) -> str | None:
        """The key of the column in this role, which then counts as used."""
        if len(found := self.candidates(role)) > 1:
            headings = " or ".join(self.table.headings[key] for key in found)
            raise InputError(f"{self.table.name}: {role} could be {headings}. {_naming(role)}")
        if found and found[0] != role:
            self._renamed[role] = self.table.headings[found[0]]
        return self.take(found[0], role) if found else None

    def need(self, role: str) -> str:
        if key := self.find(role):
            return key
        held = ", ".join(list(self.table.headings.values())[:COLUMNS_LISTED])
        raise InputError(
            f"{self.table.name} needs a column {role}. It has: {held}. {_naming(role)}{WIDE * (role == 'time')}"
        )

    def take(self, column: str, role: str = "") -> str:
        """Use a column, with the user's missing codes."""
        self.table.require(column)
        key = column_key(column)
        self.used.add(key)
        declared = [entry.rpartition("=") for entry in self.layout.missing]
        names = {key, role, *(visit.get(key) for visit in getattr(self.table, "visits", ()))}
        codes = frozenset(
            missing_key(code.strip())
            for name, _, code in declared
            if (column_key(name) in names if name else role not in NEVER_MISSING)
            and (name or role != "arm" or len(code) > 1)
        )
        if codes:
            self.table = replace(self.table, missing_codes=self.table.missing_codes | {key: codes})
        return key

    def declared_range(self, key: str) -> tuple[float, float] | None:
        form = "HEADING=LOW:HIGH, such as score=0:100"
        for name, ends in assignments(self.layout.ranges, form).items():
            if column_key(name) == key:
                try:
                    low, high = sorted(as_number(end.strip()) for end in ends.split(":"))
                except ValueError:
                    raise InputError(f"{quoted(ends)}: write a range as {form}.") from None
                self.options_used.add(f"range {key}")
                return low, high
        return None

    def say(self, *notes: str) -> None:
        self.notes += [note for note in notes if note not in self.notes]

    def check(self) -> None:
        if self.problems:
            raise InputError(*dict.fromkeys(self.problems))

    def account(self, of_columns: bool = True) -> list[str]:
        """How the file was read, and all that was ignored. Warnings come first."""
        self.check()
        layout, notes = self.layout, list(self.notes)
        if self._renamed:
            notes.insert(
                0, f"Read {listed(f'{role} from {heading}' for role, heading in self._renamed.items())}."
            )
        codes = {entry: missing_key(entry.rpartition("=")[2].strip()) for entry in layout.missing}
        if met := [entry for entry, code in codes.items() if code in self.missing_codes_met]:
            notes.append(f"Read as missing: {listed(met)}.")
        ignored = [f"the missing code {entry}, which was not found" for entry in codes if entry not in met]
        ignored += [
            f"the range {entry}"
            for entry in layout.ranges
            if f"range {column_key(entry.partition('=')[0])}" not in self.options_used
        ]
        for name, about in (
            ("level_names", "the names of the levels"),
            ("time_unit", "the unit of time"),
            ("times", "the times of the named visits"),
        ):
            if getattr(layout, name) and name not in self.options_used:
                ignored.append(about)
        notes += [f"Ignored: {option}." for option in ignored]
        unused = [heading for key, heading in self.table.headings.items() if key not in self.used]
        if unused and of_columns:
            more = f" and {len(unused) - COLUMNS_LISTED} more" if len(unused) > COLUMNS_LISTED else ""
            notes.append(f"Columns that were not used: {', '.join(unused[:COLUMNS_LISTED])}{more}.")
        return sorted(notes, key=lambda note: not note.startswith("Warning"))
