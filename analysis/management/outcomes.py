"""What the outcome commands share: from their options to a run, and how the results are printed."""

from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

from analysis.own_files.layout import Layout
from groundwork.commands import PlainCommand, terminal_progress
from groundwork.errors import InputError
from groundwork.folders import all_or_nothing
from groundwork.messages import sentences
from groundwork.source import Source

if TYPE_CHECKING:  # these need pandas, which --help should not wait for
    from analysis.outcomes.outcome import Outcome
    from analysis.outcomes.shared.method import Method, Presentation
    from analysis.value_sets.value_set import ValueSet
    from groundwork.tables.reader import Table

FIRST_TABLES_PRINTED = 3
MOST_ROWS_PRINTED = 40


def layout_of(options: dict[str, Any]) -> Layout:
    return Layout(**{field.name: options[field.name] for field in fields(Layout) if field.name in options})


def table_of(path: Path, layout: Layout) -> "Table":
    from analysis.own_files.input_file import open_table

    return open_table(Source.at(path), layout)


def value_set_named(name: str | None, crosswalk: bool) -> "ValueSet":
    from analysis.value_sets.catalogue import find_value_set
    from analysis.value_sets.crosswalk import crosswalk_to

    if crosswalk and not name:
        raise InputError("--crosswalk needs a three-level --value-set.")
    value_set = find_value_set(name or "")
    return crosswalk_to(value_set) if crosswalk else value_set


def _value_set_if_any(options: dict[str, Any]) -> "ValueSet | None":
    name = options.get("value_set")
    crosswalk = options.get("crosswalk", False)
    if name or crosswalk:
        return value_set_named(name, crosswalk)
    return None


class OutcomeCommand(PlainCommand):
    def run_method(self, method: "Method", options: dict[str, Any]) -> None:
        layout = layout_of(options)
        table = table_of(options["file"], layout)
        method_options = {name: options[name] for name in method.option_names}
        prepared, account = method.read(table, layout, _value_set_if_any(options), **method_options)
        with terminal_progress() as progress:
            outcome = prepared.run(progress)
        outcome.notes = account + outcome.notes
        self.finish(outcome, method.presentation, options["out"])

    def finish(self, outcome: "Outcome", presentation: "Presentation", out: Path) -> None:
        """Write the tables and plots, and print the main tables if they are short."""
        from analysis.outcomes.shared.results import write_results

        plots = presentation.plots(outcome.tables)
        with all_or_nothing(out) as folder:
            write_results(outcome, plots, folder)
        printed = list(outcome.tables)[:FIRST_TABLES_PRINTED]
        printed += [table.name for table in presentation.tables if table.is_always_printed]
        for name, table in outcome.tables.items():
            if name in printed and 0 < len(table) <= MOST_ROWS_PRINTED:
                text = table.to_string(index=False, na_rep="", float_format="{:.4f}".format)
                self.stdout.write(f"{name}.csv\n{text}\n\n")
        self.stdout.write("\n".join([*sentences(outcome.notes), f"Wrote the tables and plots to {out}."]))
