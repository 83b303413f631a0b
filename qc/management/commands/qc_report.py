from argparse import ArgumentParser
from datetime import date
from pathlib import Path

from fieldwork.actions.audit import audit
from fieldwork.management.studies import find_study
from groundwork.commands import PlainCommand, terminal_progress
from groundwork.documents.pdf import NoPangoError
from groundwork.errors import InputError, quoted
from groundwork.folders import all_or_nothing
from groundwork.phrases import counted


class Command(PlainCommand):
    help = "Write the QC report and its tables."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("study")
        parser.add_argument("--out", type=Path, required=True, metavar="DIR")
        parser.add_argument("--tables-only", action="store_true", help="write no PDF")
        parser.add_argument("--feedback", action="store_true", help="also write a sheet for each interviewer")
        parser.add_argument("--since", type=date.fromisoformat, metavar="YYYY-MM-DD")
        parser.add_argument("--until", type=date.fromisoformat, metavar="YYYY-MM-DD")
        parser.add_argument("--arm", default="")
        parser.add_argument("--training", action="store_true", help="review the training interviews instead")
        parser.add_argument("--pilot", action="store_true", help="review the pilot's interviews instead")

    def handle(
        self,
        *,
        study: str,
        out: Path,
        since: date | None,
        until: date | None,
        arm: str,
        training: bool,
        pilot: bool,
        tables_only: bool,
        feedback: bool,
        **options: object,
    ) -> None:
        from qc.audit_events import QcReportWritten
        from qc.figures.review import Scope
        from qc.loading import load_review
        from qc.news import record_report
        from qc.report.extras import extras_of
        from qc.report.files import write_figures, write_tables

        chosen = find_study(study)
        if since and until and since > until:
            raise InputError("--since is after --until.")
        if arm and not chosen.interviews.filter(arm=arm).exists():
            raise InputError(f"No interview of this study is in the arm {quoted(arm)}.")
        no_pdf = None
        with all_or_nothing(out) as folder, terminal_progress() as progress:
            review = load_review(chosen, Scope(since, until, arm, training, pilot))
            extras = extras_of(review)
            write_tables(review, folder)
            write_figures(review, extras, folder)
            if not tables_only:
                from qc.report.feedback import write_feedback_sheets
                from qc.report.full import write_report

                try:
                    calls = write_report(chosen, review, extras, folder, progress)
                    if feedback:
                        write_feedback_sheets(chosen, review, folder, progress)
                except NoPangoError as error:
                    no_pdf = error
        has_pdf = not (tables_only or no_pdf)
        if has_pdf:
            record_report(chosen, review, calls)
        audit(study=chosen, by=None, event=QcReportWritten())
        what = "report" if has_pdf else "tables"
        self.stdout.write(
            f"Wrote the QC {what} on {counted(len(review.data.interviews), 'complete interview')} to {out}."
        )
        if no_pdf:
            raise no_pdf
