from argparse import ArgumentParser
from typing import Any

from fieldwork.actions.studies import copy_study
from fieldwork.management.studies import find_study
from groundwork.commands import PlainCommand


class Command(PlainCommand):
    help = "Make a new study with another's protocol and wording, and none of its people or data."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("study")
        parser.add_argument("new", help="the new study's short name")
        parser.add_argument("--title", default="")

    def handle(self, *, study: str, new: str, title: str, **_: Any) -> None:
        copy_study(original=find_study(study), slug=new, title=title, by=None)
        self.stdout.write(f"Created the study {new} as a copy of {study}.")
