from argparse import ArgumentParser
from pathlib import Path
from typing import TYPE_CHECKING, Any

from analysis.management.outcomes import value_set_named
from analysis.outcomes.shared.arguments import add_crosswalk
from groundwork.commands import PlainCommand
from groundwork.errors import InputError, quoted
from groundwork.folders import all_or_nothing
from groundwork.messages import sentences

if TYPE_CHECKING:  # it needs pandas, which --help should not wait for
    from analysis.value_sets.value_set import ValueSet

LISTED = ["name", "instrument", "country", "method", "worst_value", "second_source"]


class Command(PlainCommand):
    help = "List or search the built-in value sets, or show one with its provenance."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "words",
            nargs="*",
            metavar="WORD",
            help="a country, author, year or method; or one set's name or file",
        )
        add_crosswalk(parser)
        parser.add_argument(
            "--out", type=Path, metavar="DIR", help="write the list, or the set's values, code and comparison"
        )

    def handle(self, *, words: list[str], crosswalk: bool, out: Path | None, **_: Any) -> None:
        from analysis.value_sets.catalogue import built_in, is_a_file

        query = " ".join(words)
        if crosswalk or built_in(query.lower()) or is_a_file(query):
            self._show(value_set_named(query, crosswalk), out)
        else:
            self._search(query, out)
        if out:
            self.stdout.write(f"Wrote the files to {out}.")

    def _search(self, query: str, out: Path | None) -> None:
        from analysis.value_sets.catalogue import matching

        found = matching(query)
        if not found:
            raise InputError(
                f"{quoted(query)} is no file, and no built-in set matches it. With no words, all are listed."
            )
        if len(found) == 1:
            self._show(found[0], out)
        else:
            self._list(found, out)

    def _list(self, sets: "list[ValueSet]", out: Path | None) -> None:
        from analysis.value_sets.catalogue import listing
        from groundwork.tables.writer import write_csv

        table = listing(sets)
        if out:
            with all_or_nothing(out) as folder:
                write_csv(table, folder / "value-sets.csv")
        self._print(
            [LISTED, *table.assign(worst_value=table["worst_value"].map("{: .3f}".format))[LISTED].to_numpy()]
        )
        self.stdout.write(
            f"{len(sets)} sets. Give one's name for its provenance. A crosswalk is not a valuation."
        )

    def _show(self, value_set: "ValueSet", out: Path | None) -> None:
        from analysis.value_sets.context import in_context
        from analysis.value_sets.downloads import downloads, left_over
        from analysis.value_sets.plots import among_published
        from analysis.value_sets.provenance import second_opinion
        from groundwork.documents.charts import as_png
        from groundwork.tables.writer import write_csv

        context = in_context(value_set)
        instrument = value_set.instrument
        notes = value_set.messages
        if out:
            with all_or_nothing(out) as folder:
                for name, text in downloads(value_set).items():
                    (folder / name).write_bytes(text(value_set).encode())
                if context:
                    write_csv(context.table.round(10), folder / "context.csv")
                    (folder / "context.png").write_bytes(
                        as_png(among_published(context.table[:1], context.valuations))
                    )
                notes += left_over(folder, out)
        facts = {
            "name": value_set.signature,
            "instrument": f"{instrument.name}, with states from {instrument.best} to {instrument.worst}",
            "citation": value_set.citation,
            **value_set.origin.model_dump(exclude={"remarks"}),
            "second source": second_opinion(value_set),
        }
        self._print([[f"{name}:", str(fact)] for name, fact in facts.items() if fact])
        self.stdout.write("\n".join(sentences(notes)))
        nearest = context.nearest if context else None
        if context and nearest:
            self.stdout.write(f"{context.summary}\n\n")
            self._print([nearest.headings, *nearest.rows])

    def _print(self, rows: list[Any]) -> None:
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        for row in rows:
            self.stdout.write("  ".join(map(str.ljust, row, widths)).rstrip())
