from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings

from evenpoint.backups.source import check_source, describe_database
from evenpoint.backups.writing import write_backup
from evenpoint.upgrading import set_up_database
from groundwork.commands import PlainCommand, terminal_progress
from groundwork.errors import InputError


class Command(PlainCommand):
    help = "Save every study, account and stored file in one file. The server can keep running."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *, file: Path, **_: Any) -> None:
        if file.is_dir() or (
            file.exists() and file.resolve().parent == settings.HOME and file.suffix != ".zip"
        ):
            raise InputError(
                f"{file} is a folder, or one of Evenpoint's own files. Name a file such as backup.zip."
            )
        check_source()
        set_up_database(settings.HOME)
        with terminal_progress() as progress:
            saved = write_backup(file, progress)
        self.stdout.write(
            f"Saved {file} ({file.stat().st_size / 1e6:,.1f} MB). It holds health data: keep it private."
        )
        self.stdout.write(
            f"Home: {settings.HOME}\nDatabase: {describe_database()}\nContents: {saved.contents}"
        )
        if saved.warning:
            self.stderr.write(saved.warning)
