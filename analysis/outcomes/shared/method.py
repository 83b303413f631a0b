"""What an outcome method declares about itself, for its command and its page alike."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from inspect import signature
from typing import Any

from matplotlib.figure import Figure

from analysis.outcomes.outcome import Tables
from analysis.outcomes.shared.prepared import Prepared
from analysis.own_files.input_file import InputFile
from analysis.own_files.layout import Layout
from analysis.own_files.states import state_roles
from analysis.value_sets.value_set import ValueSet
from fieldwork.protocol.instrument import Instrument
from groundwork.messages import Message
from groundwork.tables.reader import Table

Options = Mapping[str, Any]  # a method's own, by the names of its `prepare` function's parameters


@dataclass(frozen=True)
class ShownTable:
    name: str  # as in the outcome's tables, and of its file
    title: str
    caption: str = ""
    is_main: bool = False  # a page shows it above the plots
    is_always_printed: bool = False  # a command prints it, although it is not among the outcome's first


@dataclass(frozen=True)
class Presentation:
    """How a method's outcome is shown. A table that is not listed, as with a row for each person, is a download."""

    plots: Callable[[Tables], dict[str, Figure]]
    tables: Sequence[ShownTable] = ()  # in the order of the page


def instrument_of_the_set(value_set: ValueSet | None, options: Options) -> Instrument:
    return value_set.instrument if value_set else Instrument()


@dataclass(frozen=True)
class Method:
    """A method that works on a user's own file."""

    name: str  # of its command; jobs store it too
    prepare: Callable[..., Prepared]  # takes the file, the value set and then the method's own options
    roles: Sequence[str]  # the columns that it looks for, beside those of the health state
    presentation: Presentation
    instrument: Callable[[ValueSet | None, Options], Instrument] = instrument_of_the_set

    @property
    def option_names(self) -> list[str]:
        _file, _value_set, *names = signature(self.prepare).parameters
        return names

    def read(
        self, table: Table, layout: Layout, value_set: ValueSet | None, **options: Any
    ) -> tuple[Prepared, list[Message]]:
        """The file, ready to be run, and the account of how it was read."""
        roles = [*self.roles, *state_roles(self.instrument(value_set, options))]
        file = InputFile(table, layout, roles)
        prepared = self.prepare(file, value_set, **options)
        return prepared, file.account()
