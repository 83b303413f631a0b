from argparse import ArgumentParser
from typing import Any

from fieldwork.actions.phases import set_phase
from fieldwork.management.studies import find_study
from fieldwork.protocol.phases import StudyPhase
from groundwork.commands import PlainCommand


class Command(PlainCommand):
    help = "Move a study to another phase."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("study")
        parser.add_argument("phase", choices=[phase.value for phase in StudyPhase])

    def handle(self, *, study: str, phase: str, **_: Any) -> None:
        set_phase(study=find_study(study), phase=StudyPhase(phase), by=None)
        self.stdout.write(f"The phase of {study} is now {phase}.")
