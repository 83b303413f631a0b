from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.db import transaction

from fieldwork.actions.studies import create_study
from fieldwork.models import Study
from groundwork.commands import PlainCommand, terminal_progress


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
            "--insist", action="store_true", help="even if the scale or the choices look reversed"
        )

    def handle(self, *, study: str, path: Path, encoding: str, insist: bool, **options: Any) -> None:
        from fieldwork.actions.imports import import_data
        from fieldwork.dataset.sources import read_data

        found = Study.objects.filter(slug=study).first()
        with terminal_progress() as progress:
            progress(0.1, f"Reading {path.name}")
            incoming = read_data(path, options["map"], found.protocol if found else None, encoding)
            progress(0.6, "Storing")
            with transaction.atomic():
                found = found or create_study(slug=study, protocol=incoming.dataset.protocol, by=None)
                outcome = import_data(study=found, incoming=incoming, name=path.name, insist=insist, by=None)
        self.stdout.write("\n".join([*incoming.notes, outcome]))
