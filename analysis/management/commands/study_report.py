from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from analysis.audit_events import StudyReportWritten
from fieldwork.actions.audit import audit
from fieldwork.management.studies import find_study
from groundwork.commands import PlainCommand, terminal_progress
from groundwork.errors import InputError
from groundwork.folders import all_or_nothing
from groundwork.source import Source


class Command(PlainCommand):
    help = "Write a study's methods and results as a PDF, with its tables and figures."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("study")
        parser.add_argument("--out", type=Path, required=True, metavar="DIR")
        parser.add_argument(
            "--brief",
            type=Path,
            metavar="FILE.toml",
            help="the models and your answers (default: DIR/report.toml, or else the last given on the page)",
        )

    def handle(self, *, study: str, out: Path, brief: Path | None, **_: Any) -> None:
        from analysis.study_report.brief import latest_brief, read_brief
        from analysis.study_report.job import write_study_report

        found = find_study(study)
        if not brief and (out / "report.toml").exists():  # it may hold answers that were typed since
            brief = out / "report.toml"
            self.stdout.write(f"Using the models and answers in {brief}.")
        wanted = read_brief(Source.at(brief)) if brief else latest_brief(found)
        with all_or_nothing(out) as folder, terminal_progress() as progress:
            result = write_study_report(found, wanted, folder, progress)
        audit(study=found, by=None, event=StudyReportWritten())
        self.stdout.write(f"Wrote the study report to {out}.")
        missing = result["missing"]
        if missing:
            advice = f"These are marked as missing. Answer them in {out / 'report.toml'}, and run this again:"
            self.stdout.write("\n".join([advice, *(f"- {what}" for what in missing)]))
        if "no_pdf" in result:
            raise InputError(result["no_pdf"])
