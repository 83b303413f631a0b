import io
import tempfile
from base64 import b64encode
from functools import partial
from pathlib import Path
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import content_disposition_header

from analysis.actions import save_value_set
from analysis.loading import load_value_set, value_set_choices
from analysis.methods.scoring import free_column, write_scored
from analysis.models import SavedValueSet
from analysis.outcome_pages.showing import on_a_page
from analysis.outcomes.agreement import agreement
from analysis.outcomes.instrument_mid import instrument_mid
from analysis.own_files.layout import Layout
from analysis.own_files.reading import open_table
from analysis.plots import outcomes
from analysis.plots.value_sets import between_sets, distribution
from analysis.value_sets.catalogue import built_in
from analysis.value_sets.value_set import ValueSet
from fieldwork.actions.audit import audit
from fieldwork.models import Study
from fieldwork.views.access import STAFF, SignedInRequest, study_view
from groundwork.documents.charts import Chart
from groundwork.documents.pages import render_with_charts
from groundwork.errors import InputError
from groundwork.forms import problems_shown, uploaded
from groundwork.tables.writer import write_csv
from groundwork.tables.writing_back import suffix_for


class NamingForm(forms.Form):
    name = forms.CharField(max_length=80)
    version = forms.CharField(max_length=20, initial="1")
    citation = forms.CharField(max_length=1000, required=False)


class LoadForm(NamingForm):
    file = forms.FileField(help_text="A table with state and value, and a row for every state.")


class ScoreForm(forms.Form):
    file = forms.FileField(help_text="With a column state, or a column for each dimension. It is not stored.")


def _opened(study: Study, key: str) -> tuple[ValueSet, SavedValueSet | None]:
    """The value set, and its row if it is a saved one. The key is that row's id, or a built-in name."""
    if key in built_in():
        return built_in()[key], None
    if not (key.isascii() and key.isdecimal() and len(key) < 18):
        raise Http404
    saved = get_object_or_404(study.value_sets, id=int(key))
    return load_value_set(saved), saved


def _attachment(request: SignedInRequest, name: str, content: str, about: str) -> HttpResponse:
    audit(study=request.study, by=request.user, action="Downloaded a file", detail=f"{name} ({about})")
    headers = {"Content-Disposition": content_disposition_header(as_attachment=True, filename=name) or ""}
    return HttpResponse(content, content_type="text/plain; charset=utf-8", headers=headers)


@study_view(STAFF)
def value_sets(request: SignedInRequest, study: Study) -> HttpResponse:
    form = LoadForm(request.POST, request.FILES) if request.method == "POST" else LoadForm()
    if form.is_valid():
        with problems_shown(form):
            source = uploaded(form.cleaned_data.pop("file"))
            return redirect(
                "value_set",
                study.slug,
                save_value_set(study=study, source=source, by=request.user, **form.cleaned_data).id,
            )
    saved = study.value_sets.select_related("by").defer("table", "fit", "code")
    return render(
        request, "analysis/value_sets.html", {"form": form, "saved": saved, "built_in": built_in().values()}
    )


@study_view(STAFF)
def value_set(request: SignedInRequest, study: Study, key: str) -> HttpResponse:
    own, saved = _opened(study, key)
    form = ScoreForm(request.POST, request.FILES) if request.method == "POST" else ScoreForm()
    context: dict[str, Any] = {"key": key, "own": own, "saved": saved, "form": form}
    if form.is_valid():
        try:
            context["scored"] = _scored(request, own, form.cleaned_data["file"])
        except InputError as error:
            form.add_error(None, ValidationError(on_a_page(error.problems, elsewhere="on the Outcomes page")))
    context["others"] = [choice for choice in value_set_choices(study) if choice[0] != key]
    mid = instrument_mid(own).tables
    charts: dict[str, list[Chart]] = {
        "distribution": [partial(distribution, own.values)],
        "mid": [lambda: outcomes.mid(mid)["mid"]],
    }
    if other_key := request.GET.get("with"):
        other = context["other"] = _opened(study, other_key)[0]
        if own.instrument.levels == other.instrument.levels and own.is_utility == other.is_utility:
            mean_difference = (own.values - other.values).mean()
            context["agreement"] = agreement(own.values, other.values) | {"mean_difference": mean_difference}
            charts["comparison"] = [partial(between_sets, _numbered(own, other))]
    context |= {
        "worst": own.values[-1],
        "below_zero": (own.values < 0).mean(),
        "mean": own.values.mean(),
        "mid": mid["mid"].to_dict("records"),
    }
    return render_with_charts(request, "analysis/value_set.html", lambda: context, charts)


def _scored(request: SignedInRequest, own: ValueSet, file: Any) -> dict[str, Any]:
    """The result goes back inside the page, so that patients' data is never stored."""
    table = open_table(uploaded(file), Layout())
    suffix = suffix_for(table.name)
    with tempfile.TemporaryDirectory() as folder:
        target = Path(folder, f"scored{suffix}")
        notes = write_scored(table, own.checked(), Layout(), target, free_column(table))
        content = b64encode(target.read_bytes()).decode()
    audit(
        study=request.study, by=request.user, action="Scored a file", detail=f"{table.name}, with {own.name}"
    )
    kind = "text/csv" if suffix == ".csv" else "application/octet-stream"
    return {
        "notes": on_a_page(notes, elsewhere="on the Outcomes page"),
        "name": target.name,
        "address": f"data:{kind};base64,{content}",
    }


def _numbered(*sets: ValueSet) -> dict[str, Any]:
    """Their values under names for a legend. Versions tell apart sets of one name."""
    share_a_name = len({one.name for one in sets}) == 1
    names = [f"Version {one.version}" if share_a_name else one.name for one in sets]
    return {f"{place + 1}. {names[place]}": one.values for place, one in enumerate(sets)}


@study_view(STAFF)
def download(request: SignedInRequest, study: Study, key: str, file_name: str) -> HttpResponse:
    (own, saved), table = _opened(study, key), io.StringIO()
    write_csv(own.table, table)
    files = {"values.csv": table.getvalue()} | (saved.code if saved else {})
    if file_name not in files:
        raise Http404
    return _attachment(request, file_name, files[file_name], own.name)
