from argparse import ArgumentParser
from typing import Any

from fieldwork.actions.audit import audit, refuse_if_archived
from fieldwork.actions.derive import rebuild_responses
from fieldwork.audit_events import ResponsesRebuilt
from fieldwork.management.studies import find_study
from groundwork.commands import PlainCommand, terminal_progress
from groundwork.database import in_turns


class Command(PlainCommand):
    help = "Derive a study's responses again from its event log."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("study")

    def handle(self, *, study: str, **_: Any) -> None:
        found = find_study(study)
        refuse_if_archived(found)
        codes = list(found.interviews.started().filter(plan__isnull=False).values_list("code", flat=True))
        with terminal_progress() as progress:

            def rebuild(done: int) -> None:
                rebuild_responses(slug=study, code=codes[done])
                progress(done / len(codes), "Replaying interviews")

            in_turns(range(len(codes)), rebuild)
        audit(study=found, by=None, event=ResponsesRebuilt(interviews=len(codes)))
        self.stdout.write(f"Replayed {len(codes):,} interviews.")
