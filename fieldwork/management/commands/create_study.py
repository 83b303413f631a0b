from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from fieldwork.actions.studies import create_study
from fieldwork.protocol.files import EXAMPLES, as_content, example, load_protocol
from fieldwork.protocol.translating import wording_warnings
from groundwork.commands import PlainCommand


class Command(PlainCommand):
    help = "Create a study, with the standard protocol unless another is given."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("study", help="short name, such as norway-2027")
        source = parser.add_mutually_exclusive_group()
        source.add_argument("--protocol", type=Path, metavar="FILE.toml")
        source.add_argument("--example", choices=list(EXAMPLES), default="standard")
        parser.add_argument("--title", default="")
        parser.add_argument("--time-zone", default="UTC", help="such as Europe/Oslo (default: UTC)")

    def handle(self, *, study: str, title: str, time_zone: str, **options: Any) -> None:
        protocol = load_protocol(options["protocol"]) if options["protocol"] else example(options["example"])
        create_study(slug=study, title=title, time_zone=time_zone, protocol=protocol, by=None)
        self.stdout.write(f"Created the study {study} ({protocol.instrument.name}).")
        for warning in wording_warnings(as_content(protocol)):
            self.stdout.write(warning)
