from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from evenpoint.backups.restoring import restore_backup
from fieldwork.models import Interview, Study
from groundwork.commands import PlainCommand, terminal_progress
from groundwork.phrases import counted


class Command(PlainCommand):
    help = "Load a backup into an empty installation."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--replace", action="store_true", help="erase what this installation holds now")

    def handle(self, *, file: Path, replace: bool, **_: Any) -> None:
        with terminal_progress() as progress:
            notes = restore_backup(file, replace, progress)
        studies = counted(Study.objects.count(), "study", "studies")
        self.stdout.write(
            f"Restored {studies} with {counted(Interview.objects.in_studies().started().count(), 'interview')}."
        )
        for note in notes:
            self.stdout.write(note)
