"""The report's figures as files."""

import json
from dataclasses import asdict
from pathlib import Path

from django.conf import settings

from groundwork.tables.writer import write_csv
from qc.figures.review import Review
from qc.figures.saved import all_tables, interviewers_table
from qc.report.extras import extras


def write_tables(review: Review, folder: Path) -> None:
    write_csv(
        review.interviews.round({"deviation": 5, "example_better_seconds": 3, "example_lead_seconds": 3}),
        folder / "qc-interviews.csv",
    )
    write_csv(interviewers_table(review), folder / "qc-interviewers.csv")


def write_figures(review: Review, folder: Path) -> None:
    """What the report was made from, since the data and the thresholds may change later."""
    tables = all_tables(review) | {
        name: table for extra in extras(review) for name, table in extra["tables"].items()
    }
    kept = {
        "format": 1,
        "software_version": settings.VERSION,
        "simulated": review.whole.is_simulated,
        "thresholds": review.protocol.qc.model_dump(),
        "time_zone": review.zone.key,
        "scope": asdict(review.scope),
        "tables": {
            name: json.loads(table.to_json(orient="split", date_format="iso"))
            for name, table in tables.items()
        },
    }
    (folder / "qc-figures.json").write_text(
        json.dumps(kept, default=str, ensure_ascii=False), encoding="utf-8"
    )
