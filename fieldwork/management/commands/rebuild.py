from argparse import ArgumentParser
from typing import Any

from fieldwork.actions.audit import audit
from fieldwork.actions.derive import rebuild_responses
from fieldwork.management.base import PlainCommand, find_study, terminal_progress


class Command(PlainCommand):
    help = "Derive a study's responses again from its event log."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("study")

    def handle(self, *, study: str, **_: Any) -> None:
        found = find_study(study)
        ids = list(found.interviews.started().filter(plan__isnull=False).values_list("id", flat=True))
        with terminal_progress() as progress:
            for done, interview_id in enumerate(ids):
                rebuild_responses(interview_id=interview_id)
                progress(done / len(ids), "Replaying interviews")
        audit(study=found, by=None, action="Rebuilt the responses", detail=f"{len(ids)} interviews")
        self.stdout.write(f"Replayed {len(ids):,} interviews.")
