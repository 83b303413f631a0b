"""The report's figures as files."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

from django.conf import settings

from groundwork.tables.writer import write_csv
from qc.figures.review import Review
from qc.figures.saved import all_tables, interviewers_table
from qc.report.extras import Extra


def write_tables(review: Review, folder: Path) -> None:
    decimals = {"deviation": 5, "example_better_seconds": 3, "example_lead_seconds": 3}
    write_csv(review.interviews.round(decimals), folder / "qc-interviews.csv")
    write_csv(interviewers_table(review), folder / "qc-interviewers.csv")
    if review.protocol.arms_with_choices or not review.whole.dce.empty:
        write_csv(review.respondents, folder / "qc-respondents.csv")


def write_figures(review: Review, extras: Sequence[Extra], folder: Path) -> None:
    """What the report was made from, since the data and the thresholds may change later."""
    tables = all_tables(review)
    for extra in extras:
        tables.update(extra.tables)
    kept = {
        "format": 1,
        "software_version": settings.VERSION,
        "simulated": review.whole.is_simulated,
        "thresholds": review.protocol.qc.model_dump(),
        "thresholds_by_arm": {
            arm.name: review.protocol.limits(arm.name).model_dump() for arm in review.protocol.arms
        },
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
