"""How a table of the dataset is declared. Each kind of task declares its own, and `dataset.schema` gathers them."""

from dataclasses import dataclass
from typing import Literal

from fieldwork.protocol.cleaning import TableCleaning

ColumnKind = Literal["text", "code", "word", "integer", "number", "yes_no", "time"]
# A raw export adds this column to each table. It is derived, so an import passes over it.
CLEANING_REASON = "cleaning_reason"


@dataclass(frozen=True)
class Column:
    name: str
    kind: ColumnKind
    label: str
    required: bool = False
    words: tuple[str, ...] = ()  # what a "word" column may hold; the first is its default
    least: float | None = None
    most: float | None = None
    longest: int = 100
    holds: Literal["state", "state_or_dead"] | None = None  # an import checks it against the instrument

    @property
    def blank(self) -> str | None:
        """What it holds where nothing is said."""
        if self.words:
            return self.words[0]
        if self.kind in ("text", "code"):
            return ""
        return None


@dataclass(frozen=True)
class Schema:
    name: str  # also of its file in an export
    columns: tuple[Column, ...]  # the first is `INTERVIEW`

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    @property
    def required(self) -> list[str]:
        return [column.name for column in self.columns if column.required]

    @property
    def state_columns(self) -> list[str]:
        return [column.name for column in self.columns if column.holds]


@dataclass(frozen=True, kw_only=True)
class AnswerTable(Schema):
    """The answers to one kind of task. Loading, import, cleaning, export and erasure all follow from this."""

    noun: str  # for one row, as in "Imported 7 choices"
    answer: str  # the column that holds the answer itself
    ordered_by: str  # the column that gives the order of one interview's rows
    key: tuple[str, ...]  # no two rows of one interview agree in all of these columns
    # Whether it is a source of values in its own right. It can then be imported with no other answers, and the
    # flow of an export counts its rows.
    stands_alone: bool
    identifying: tuple[str, ...]  # the columns that a de-identified export empties, such as free text
    cleaning: TableCleaning


INTERVIEW = Column("interview", "code", "Interview id", required=True)
POSITION = Column("position", "integer", "Order of the task in the interview", least=0)
BLOCK = Column("block", "integer", "Block of the design")
