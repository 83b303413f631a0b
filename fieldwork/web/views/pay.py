"""The pay sheet, as a page and as a file."""

from dataclasses import asdict, fields
from datetime import date

import pandas as pd
from django import forms
from django.http import HttpResponse
from django.shortcuts import render

from fieldwork.actions.audit import audit
from fieldwork.audit_events import PaySheetDownloaded
from fieldwork.models import Study
from fieldwork.queries.pay import Every, Line, PaySheet, Period, Work, pay_sheet
from fieldwork.queries.sample_list import held_attempts
from fieldwork.web.forms.period import PeriodForm
from fieldwork.web.views.access import MANAGERS, SignedInRequest, study_view
from groundwork.documents.dates import short_date
from groundwork.documents.printed import Printed, number_column, printed, text_column
from groundwork.forms import attachment
from groundwork.tables.writer import as_csv

UNDATED = "undated"
FIGURES = {
    "completed": "Completed",
    "excluded": "Of those, excluded",
    "refused": "Refused consent",
    "unfinished": "Not finished",
    "withdrawn": "Withdrawn",
    "attempts": "Attempts",
    "attempts_refused": "Of those, refusals",
    "hours": "Hours",
    "training_interviews": "Training interviews",
    "training_hours": "Training hours",
}
IN_HOURS = ("hours", "training_hours")
ALWAYS_SHOWN = ("completed", "excluded", "refused", "hours")  # the page leaves out another that is 0 for all


class PayForm(PeriodForm):
    every = forms.TypedChoiceField(
        label="A line for",
        choices=[(Every.WHOLE, "The whole period"), (Every.WEEK, "Each week"), (Every.MONTH, "Each month")],
        coerce=Every,
        empty_value=Every.WHOLE,
        required=False,
    )


def _period_in_words(first_day: date | None, every: Every) -> str:
    if first_day is None:
        return ""
    if every == Every.MONTH:
        return f"{first_day:%B %Y}"
    return f"Week of {short_date(first_day)}"


def _table(lines: list[Line], every: Every, total: Work | None = None) -> Printed | None:
    rows = []
    for line in lines:
        period = _period_in_words(line.first_day, every)
        rows.append({"interviewer": line.interviewer, "period": period} | asdict(line.work))
    columns = [text_column("Interviewer", "interviewer"), text_column("Period", "period")]
    for name, heading in FIGURES.items():
        if name in ALWAYS_SHOWN or any(row[name] for row in rows):
            columns.append(number_column(heading, name, decimals=2 if name in IN_HOURS else 0))
    footer = {"interviewer": "All", "period": ""} | asdict(total) if total else None
    return printed(rows, columns, footer)


def _as_file(sheet: PaySheet) -> str:
    rows = []
    for line in sheet.lines:
        period = line.first_day.isoformat() if line.first_day else ""
        rows.append({"interviewer": line.interviewer, "period": period} | asdict(line.work))
    for line in sheet.undated:
        rows.append({"interviewer": line.interviewer, "period": UNDATED} | asdict(line.work))
    columns = ["interviewer", "period", *(field.name for field in fields(Work))]
    return as_csv(pd.DataFrame(rows, columns=columns).round(2))


def _file_name(study: Study, period: Period) -> str:
    parts = [study.slug, "pay"]
    if study.simulated:
        parts.append("simulated")
    if period.since:
        parts.append(f"from-{period.since}")
    if period.until:
        parts.append(f"to-{period.until}")
    return f"{'-'.join(parts)}.csv"


@study_view(MANAGERS)
def pay(request: SignedInRequest, study: Study) -> HttpResponse:
    form = PayForm(request.GET)
    if not form.is_valid():  # any figures would be taken for those of the period that was meant
        return render(request, "fieldwork/pay.html", {"form": form})
    period = Period(**form.cleaned_data)
    sheet = pay_sheet(study, period)
    if "download" in request.GET:
        audit(study=study, by=request.user, event=PaySheetDownloaded())
        content = _as_file(sheet).encode("utf-8-sig")
        return attachment(content, _file_name(study, period), "text/csv; charset=utf-8")
    context = {
        "form": form,
        "sheet": _table(sheet.lines, period.every, sheet.total),
        "undated": _table(sheet.undated, period.every),
        "held_attempts": held_attempts(study).count(),
    }
    return render(request, "fieldwork/pay.html", context)
