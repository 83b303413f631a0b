from argparse import ArgumentParser
from pathlib import Path

from django.conf import settings
from django.utils.translation import to_language

from groundwork.commands import PlainCommand
from groundwork.errors import InputError
from groundwork.source import Source


class Command(PlainCommand):
    help = "Add a language to the interviewers' own pages."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("language", help="its code, such as pl")
        task = parser.add_mutually_exclusive_group(required=True)
        task.add_argument("--out", type=Path, metavar="FILE.po", help="write the texts to translate")
        task.add_argument("--load", type=Path, metavar="FILE.po", help="check a translation, and install it")
        parser.add_argument("--into", type=Path, metavar="DIR", help="install it there, and not in the home")

    def handle(
        self, *, language: str, out: Path | None, load: Path | None, into: Path | None, **options: object
    ) -> None:
        from evenpoint.translating import file_to_translate, install_translation

        code = to_language(language).lower()
        if out:
            if out.exists():
                raise InputError(f"{out} exists, and may hold a translation. Name another file.")
            out.write_bytes(file_to_translate(code))
            self.stdout.write(f"Wrote the texts to {out}.")
        elif load:
            done = install_translation(code, Source.at(load), into or Path(settings.LOCALE_PATHS[0]))
            self.stdout.write(
                f"Installed {done.translated} of {done.needed} texts; any others stay in English. "
                "Restart the server to use them."
            )
