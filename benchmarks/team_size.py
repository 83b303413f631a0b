"""The QC report and its feedback sheets for a team of 30, and for one ten times as large."""

import tempfile
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks.measuring import in_turns, report, set_up_django, simulated_study
from benchmarks.report import whole_report

TEAMS = (30, 300)
INTERVIEWS_EACH = 30


def sheets(study: Any) -> None:
    from qc.loading import load_review
    from qc.report.feedback import write_feedback_sheets

    with tempfile.TemporaryDirectory() as folder:
        write_feedback_sheets(study, load_review(study), Path(folder))


def main() -> None:
    set_up_django()
    studies = [simulated_study(size * INTERVIEWS_EACH, interviewers=size) for size in TEAMS]
    for what, work in (("The report", whole_report), ("The feedback sheets", sheets)):
        small, large = in_turns(*(partial(work, study) for study in studies), repeats=1)
        figure = f"{small:.0f} s for 30 interviewers, and {large / small:.1f} times that for 300"
        report(what, figure, "10", large <= 10 * small)


if __name__ == "__main__":
    main()
