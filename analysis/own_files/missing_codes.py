"""A code that the user says means no answer, such as -99, or age=99 for one column."""

from collections.abc import Collection
from dataclasses import dataclass

from groundwork.tables.cells import missing_key
from groundwork.tables.reader import column_key


@dataclass(frozen=True)
class MissingCode:
    entry: str  # as it was typed
    column: str  # a column's key or a role; empty if the code is for the whole file
    code: str

    @classmethod
    def parse(cls, entry: str) -> "MissingCode":
        heading, _, code = entry.rpartition("=")
        return cls(entry, column_key(heading), code)

    @property
    def key(self) -> str:
        """The form in which it is compared with cells."""
        return missing_key(self.code.strip())

    def applies_to(self, column_keys: Collection[str], role: str) -> bool:
        """A column has several keys if it was put together from the visits of a wide file."""
        if self.column:  # the user said where it holds
            return self.column == role or self.column in column_keys
        if role in ("person", "time"):  # 99 is a good id, and a good number of days
            return False
        if role == "arm":  # arms are often numbered from 0, but with one digit
            return len(self.code) > 1
        return True
