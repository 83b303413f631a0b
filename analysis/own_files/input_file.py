"""One file as a method reads it: which column is what, and what the user should be told."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from analysis.own_files.layout import Layout, assignments
from analysis.own_files.missing_codes import MissingCode
from fieldwork.dataset.headings import columns_for, header_marks
from fieldwork.dataset.levels import DEATH
from fieldwork.protocol.instrument import Instrument
from groundwork.errors import InputError, quoted
from groundwork.messages import Level, Message, Pointer, ignored, note, problem
from groundwork.phrases import listed
from groundwork.source import Source
from groundwork.tables.cells import Cells, as_number
from groundwork.tables.reader import Table, column_key, read_table

DIMENSIONS = Instrument().codes
COLUMNS_LISTED = 30
# The parts of a layout that only some files need, as a note calls them when they were given in vain.
_ONLY_FOR_SOME_FILES = {
    "level_names": "the names of the levels",
    "time_unit": "the unit of time",
    "times": "the times of the named visits",
}


def open_table(source: Source, layout: Layout) -> Table:
    expected = layout.headings_named() + header_marks()
    table = read_table(replace(source, encoding=layout.encoding), expected, layout.sheet)
    if table.rows.empty:
        raise InputError(f"{table.name} has a header but no rows.")
    _restore_deaths(table)
    return table


def _restore_deaths(table: Table) -> None:
    """Stata and SPSS often hold death as a kind of missing value, which has been read as a blank."""
    for key, column in table.saved.items():
        for code, label in column.value_labels.items():
            if DEATH.fullmatch(label.strip()) and column.is_missing(code):
                table.rows.loc[column.cells[table.rows.index] == code, key] = label


def table_of_frame(frame: pd.DataFrame, name: str) -> Table:
    """Its cells keep their types."""
    headings = {column_key(str(heading)): str(heading) for heading in frame.columns}
    if len(headings) < len(frame.columns):
        raise InputError(f"{name} has two columns of the same name.")
    return Table(name, frame.set_axis(list(headings), axis="columns"), headings)


def _name_the_column(role: str) -> Message:
    return note("name_the_column", "Name the column {how}.", how=Pointer("columns", f"{role}=HEADING"))


def _named_columns(layout: Layout, roles: Sequence[str]) -> dict[str, str]:
    """The key of the column that the user named for each role. It is empty if they said that there is none."""
    given = assignments(layout.columns, "ROLE=HEADING, such as person=id")
    named = {column_key(role): column_key(heading) for role, heading in given.items()}
    for role in named:
        if role not in roles:
            raise InputError(f"This reads no column as {quoted(role)}. It reads: {', '.join(roles)}.")
    for key, count in Counter(named.values()).items():
        if key and count > 1:
            raise InputError(f"The column {quoted(key)} is named for two things.")
    return named


class InputFile(Cells):
    """A user's table while a method reads it.

    The method asks for columns by their role, such as person or age, and `roles` are all that it may ask for. The file
    keeps track of what was used and how, so that `account` can tell the user, and nothing is guessed in silence.
    """

    def __init__(self, table: Table, layout: Layout, roles: Sequence[str]) -> None:
        super().__init__(table)
        self.layout = layout
        self.named = _named_columns(layout, roles)
        self.notes = list(table.notes)
        self.used: set[str] = set()  # keys of columns
        self.layout_used: set[str] = set()  # of _ONLY_FOR_SOME_FILES
        self.spoken_for: set[str] = set()  # columns that the method's own options name, such as an anchor
        self.wide_columns: dict[str, list[str]] = {}  # for a stacked column, those that it was made of
        self._missing_codes = [MissingCode.parse(entry) for entry in dict.fromkeys(layout.missing)]
        self._ranges_used: set[str] = set()
        self._heading_of_role: dict[str, str] = {}  # where the two differ

    def candidates(self, role: str) -> list[str]:
        """The keys of the columns that could have this role. Asking does not count as using them."""
        if role in self.named:
            key = self.named[role]
            if not key:
                return []
            self.table.require(key)
            return [key]
        free = {
            key: heading for key, heading in self.table.headings.items() if key not in self.named.values()
        }
        usual = [key for key in columns_for(role, free) if key != role]
        unspoken = [key for key in usual if key not in self.spoken_for]
        if role not in DIMENSIONS:
            return [role] if role in free else unspoken
        if role not in free:  # a dimension may also serve as an anchor or a covariate
            return unspoken or usual
        if all(code in free for code in DIMENSIONS):
            return [role]
        return [role, *unspoken]  # beside headings in words, PD may be a diagnosis

    def find(self, role: str) -> str | None:
        """The key of the column in this role, which then counts as used."""
        keys = self.candidates(role)
        if not keys:
            return None
        headings = [self.table.headings[key] for key in keys]
        if len(keys) > 1:
            ambiguity = problem(
                "ambiguous_role",
                "{file}: {role} could be {headings}.",
                file=self.table.name,
                role=role,
                headings=" or ".join(headings),
            )
            raise InputError(ambiguity.with_advice(_name_the_column(role)))
        if keys[0] != role:
            self._heading_of_role[role] = headings[0]
        return self.take(keys[0], role)

    def need(self, role: str) -> str:
        key = self.find(role)
        if key:
            return key
        advice = _name_the_column(role)
        if role == "time":
            advice = advice.with_advice(
                note(
                    "may_be_wide", "If each visit has its own columns, name those {how}.", how=Pointer("wide")
                )
            )
        lack = problem(
            "no_column_for_role",
            "{file} needs a column {role}. It has: {headings}.",
            file=self.table.name,
            role=role,
            headings=", ".join(list(self.table.headings.values())[:COLUMNS_LISTED]),
        )
        raise InputError(lack.with_advice(advice))

    def take(self, column: str, role: str = "") -> str:
        """Use a column, with the user's missing codes. Returns its key."""
        self.table.require(column)
        key = column_key(column)
        self.used.add(key)
        column_keys = [key, *self.wide_columns.get(key, [])]
        codes = frozenset(code.key for code in self._missing_codes if code.applies_to(column_keys, role))
        if codes:
            self.table = replace(self.table, missing_codes=self.table.missing_codes | {key: codes})
        return key

    def declared_range(self, key: str) -> tuple[float, float] | None:
        form = "HEADING=LOW:HIGH, such as score=0:100"
        for heading, ends in assignments(self.layout.ranges, form).items():
            if column_key(heading) != key:
                continue
            try:
                low, high = sorted(as_number(end.strip()) for end in ends.split(":"))
            except ValueError:
                raise InputError(f"{quoted(ends)}: write a range as {form}.") from None
            self._ranges_used.add(key)
            return low, high
        return None

    def say(self, *notes: Message) -> None:
        """Tell the user, once."""
        self.notes += [message for message in notes if message not in self.notes]

    def check(self) -> None:
        """Stop if any cell could not be read."""
        if self.problems:
            raise InputError(*dict.fromkeys(self.problems))

    def account(self, of_columns: bool = True) -> list[Message]:
        """How the file was read, and all that was ignored. Warnings come first."""
        self.check()
        notes = [*self._roles_read(), *self.notes, *self._codes_read(), *self._layout_ignored()]
        if of_columns:
            notes += self._columns_not_used()
        warnings = [message for message in notes if message.level is Level.WARNING]
        others = [message for message in notes if message.level is not Level.WARNING]
        return warnings + others

    def _roles_read(self) -> list[Message]:
        if not self._heading_of_role:
            return []
        roles = listed(f"{role} from {heading}" for role, heading in self._heading_of_role.items())
        return [note("roles_read", "Read {roles}.", roles=roles)]

    def _codes_read(self) -> list[Message]:
        met = [code.entry for code in self._missing_codes if code.key in self.missing_codes_met]
        if not met:
            return []
        return [note("missing_codes_read", "Read as missing: {codes}.", codes=listed(met))]

    def _layout_ignored(self) -> list[Message]:
        notes = [
            ignored(
                "missing_code_not_found", "the missing code {code}, which was not found.", code=code.entry
            )
            for code in self._missing_codes
            if code.key not in self.missing_codes_met
        ]
        for entry in self.layout.ranges:
            heading, _, _ = entry.partition("=")
            if column_key(heading) not in self._ranges_used:
                notes.append(ignored("range_not_used", "the range {range}.", range=entry))
        for name, in_words in _ONLY_FOR_SOME_FILES.items():
            if getattr(self.layout, name) and name not in self.layout_used:
                notes.append(ignored("layout_not_used", "{part}.", part=in_words))
        return notes

    def _columns_not_used(self) -> list[Message]:
        unused = [heading for key, heading in self.table.headings.items() if key not in self.used]
        if not unused:
            return []
        headings = ", ".join(unused[:COLUMNS_LISTED])
        if len(unused) > COLUMNS_LISTED:
            headings += f" and {len(unused) - COLUMNS_LISTED} more"
        return [note("columns_not_used", "Columns that were not used: {headings}.", headings=headings)]
