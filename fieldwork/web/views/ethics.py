"""The ethics pack, the information sheets that go into it, and the register of consent."""

from collections import Counter

import pandas as pd
from django import forms
from django.core.paginator import Paginator
from django.http import Http404, HttpResponse, QueryDict
from django.shortcuts import redirect, render

from fieldwork.actions.audit import audit
from fieldwork.actions.studies import working_content
from fieldwork.audit_events import ConsentRegisterDownloaded
from fieldwork.ethics.information_sheet import sheet_text
from fieldwork.ethics.pack import gaps_in_pack
from fieldwork.ethics.register import Entry, consent_register, consent_texts
from fieldwork.job_kinds import ETHICS_PACK
from fieldwork.jobs.queue import start_job
from fieldwork.models import Study
from fieldwork.protocol.checks.wording import sheet_problem
from fieldwork.protocol.schema import LONGEST_WORDING, SHEET_FACTS
from fieldwork.web.views.access import MANAGERS, READERS, SignedInRequest, study_view
from fieldwork.web.views.protocol import edits_protocol, save_edit
from groundwork.forms import attachment, problems_shown
from groundwork.merging_forms import merged_form
from groundwork.tables.writer import as_csv

PACKS_LISTED = 30
PER_PAGE = 100


@study_view(READERS, works_in_an_archive=True)
def ethics(request: SignedInRequest, study: Study) -> HttpResponse:
    if request.method == "POST":
        title = f"{ETHICS_PACK.title}, protocol version {study.current_version.number}"
        job = start_job(study=study, kind=ETHICS_PACK.name, title=title, options={}, by=request.user)
        return redirect("job", study.slug, job.id)
    context = {
        "protocol": study.protocol,
        "gaps": gaps_in_pack(study.protocol),
        "jobs": study.jobs.filter(kind=ETHICS_PACK.name).select_related("by")[:PACKS_LISTED],
    }
    return render(request, "fieldwork/ethics.html", context)


class SheetForm(forms.Form):
    text = forms.CharField(
        max_length=LONGEST_WORDING,
        required=False,
        widget=forms.Textarea({"rows": 26, "dir": "auto"}),
        help_text=f"A line that begins with # is a heading. {', '.join(SHEET_FACTS)} are filled in from the "
        "protocol, and the consent text is added at the end. Empty the box to go back to the stand-in.",
    )

    def clean_text(self) -> str:
        text = self.cleaned_data["text"].replace("\r\n", "\n")
        problem = sheet_problem(text)
        if problem:
            raise forms.ValidationError(f"This cannot be used: {problem}.")
        return text


@edits_protocol
def sheet(request: SignedInRequest, study: Study, code: str) -> HttpResponse:
    if code not in study.protocol.languages:
        raise Http404
    sheets = working_content(study).get("information_sheets", {})
    stored = sheets.get(code) or sheet_text(study.protocol, code)

    def make(given: QueryDict | None) -> SheetForm:
        return SheetForm(given, initial={"text": stored})

    form = merged_form(make, request.POST)
    if form.is_valid():
        with problems_shown(form):
            edited = {
                language: text
                for language, text in (sheets | {code: form.cleaned_data["text"]}).items()
                if text
            }
            return save_edit(request, study, {"information_sheets": edited}, then="ethics")
    title = f"Information sheet in {study.protocol.languages[code].name}"
    return render(
        request, "fieldwork/protocol_form.html", {"form": form, "title": title, "back_to": "ethics"}
    )


@study_view(MANAGERS)
def register(request: SignedInRequest, study: Study) -> HttpResponse:
    entries = consent_register(study)
    if "download" in request.GET:
        table = pd.DataFrame(entries, columns=Entry._fields).astype({"protocol_version": "Int64"})
        table["decided_utc"] = pd.to_datetime(table["decided_utc"], utc=True)
        audit(study=study, by=request.user, event=ConsentRegisterDownloaded())
        return attachment(
            as_csv(table).encode("utf-8-sig"), f"{study.slug}-consent.csv", "text/csv; charset=utf-8"
        )
    consented = Counter(entry.consent_version for entry in entries if entry.decision == "consented")
    context = {
        "page": Paginator(entries, PER_PAGE).get_page(request.GET.get("page")),
        "texts": [(text, consented[text.version]) for text in consent_texts(study)],
    }
    return render(request, "fieldwork/consent_register.html", context)
