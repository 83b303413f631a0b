from argparse import ArgumentParser
from dataclasses import fields
from pathlib import Path
from typing import Any

from analysis.arguments import add_cleaning_options
from analysis.audit_events import DataExported
from fieldwork.actions.audit import audit
from fieldwork.management.studies import find_study
from groundwork.commands import PlainCommand, terminal_progress
from groundwork.errors import InputError
from groundwork.folders import all_or_nothing
from groundwork.phrases import counted


class Command(PlainCommand):
    help = "Write the dataset, cleaned unless --raw, with its codebook, flow and manifest."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("study")
        parser.add_argument("--out", type=Path, required=True, metavar="DIR")
        parser.add_argument("--format", choices=["csv", "xlsx", "dta", "sav"], default="csv")
        add_cleaning_options(parser)
        parser.add_argument(
            "--deidentified", action="store_true", help="no free text, exact times, codes or names"
        )
        parser.add_argument("--no-events", dest="events", action="store_false", help="leave out the paradata")
        parser.add_argument(
            "--protocol-version", type=int, metavar="N", help="only the interviews of that version, under it"
        )

    def handle(self, *, study: str, out: Path, **given: Any) -> None:
        from analysis.exports.writing import ExportOptions, write_export

        found = find_study(study)
        options = ExportOptions(**{field.name: given[field.name] for field in fields(ExportOptions)})
        with all_or_nothing(out) as folder, terminal_progress() as progress:
            manifest = write_export(found, options, folder, progress)
            others = sorted(path.name for path in out.glob("[!.]*") if not (folder / path.name).exists())
            if options.deidentified and others:
                raise InputError(
                    f"{out} also holds {others[0]}, which may identify people. Use an empty folder."
                )
        exported = DataExported(raw=options.raw, deidentified=options.deidentified, format=options.format)
        audit(study=found, by=None, event=exported)
        kind = exported.kind_of_data()
        self.stdout.write(f"Wrote {counted(manifest['rows']['interviews'], 'interview')} ({kind}) to {out}.")
        warning = manifest.get("weights", {}).get("out_of_date")
        if warning:
            self.stdout.write(warning)
