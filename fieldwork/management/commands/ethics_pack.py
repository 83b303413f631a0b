from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from fieldwork.management.studies import find_study
from groundwork.commands import PlainCommand, terminal_progress
from groundwork.folders import all_or_nothing


class Command(PlainCommand):
    help = "Write the questionnaire, the information sheet and the data-protection summary."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("study")
        parser.add_argument("--out", type=Path, required=True, metavar="DIR")

    def handle(self, *, study: str, out: Path, **_: Any) -> None:
        from fieldwork.ethics.pack import gaps_in_pack, write_ethics_pack

        found = find_study(study)
        with all_or_nothing(out) as folder, terminal_progress() as progress:
            write_ethics_pack(found, folder, progress)
        self.stdout.write(f"Wrote the ethics pack to {out}.")
        for gap in gaps_in_pack(found.protocol):
            self.stdout.write(gap)
