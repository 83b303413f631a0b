from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from fieldwork.management.studies import found_or_made
from fieldwork.models import Study
from groundwork.commands import PlainCommand, terminal_progress
from groundwork.messages import sentences


class Command(PlainCommand):
    help = "Import a dataset folder, or any table with a map."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("study")
        parser.add_argument(
            "path", type=Path, help="a dataset folder or its ZIP, or a CSV, TSV, XLSX, Stata or SPSS file"
        )
        parser.add_argument(
            "--map", type=Path, metavar="FILE.toml", help="how the table's columns become the dataset"
        )
        parser.add_argument("--encoding", default="", help="of text that is neither Unicode nor Windows-1252")
        parser.add_argument(
            "--insist",
            action="store_true",
            help="even if the data looks reversed, or like a copy of the study's",
        )

    def handle(self, *, study: str, path: Path, encoding: str, insist: bool, **options: Any) -> None:
        from fieldwork.actions.imports.storing import import_data
        from fieldwork.dataset.sources import read_data

        found = Study.objects.filter(slug=study).first()
        with terminal_progress() as progress:
            progress(0.1, f"Reading {path.name}")
            incoming = read_data(path, options["map"], found.protocol if found else None, encoding)
            progress(0.6, "Storing")
            with found_or_made(study, incoming.dataset.protocol) as target:
                done = import_data(study=target, incoming=incoming, name=path.name, insist=insist, by=None)
        self.stdout.write("\n".join([*sentences(incoming.notes), *done]))
