import io
from typing import Any

from django import forms
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import content_disposition_header

from analysis.actions import save_value_set
from fieldwork.actions.audit import audit
from fieldwork.models import Study
from fieldwork.views.access import STAFF, SignedInRequest, study_view
from groundwork.forms import problems_shown, takes_up_to, uploaded
from groundwork.source import MEGABYTE

LARGEST_UPLOAD = 50 * MEGABYTE


class NamingForm(forms.Form):
    name = forms.CharField(max_length=80)
    version = forms.CharField(max_length=20, initial="1")
    citation = forms.CharField(max_length=1000, required=False)


class LoadForm(NamingForm):
    file = forms.FileField(help_text="A table with state and value, and a row for every state.")


class ScoreForm(forms.Form):
    file = forms.FileField(help_text="With a column state, or a column for each dimension. It is not stored.")


def _opened(study: Study, key: str) -> tuple[Any, Any]:
    """The value set, and its row if it is a saved one. The key is that row's id, or a built-in name."""
    from analysis.outcomes.published import built_in

    if key in built_in():
        return built_in()[key], None
    if not (key.isascii() and key.isdecimal() and len(key) < 18):
        raise Http404
    saved = get_object_or_404(study.value_sets, id=int(key))
    return saved.opened(), saved


def _attachment(request: SignedInRequest, name: str, content: str, about: str) -> HttpResponse:
    audit(study=request.study, by=request.user, action="Downloaded a file", detail=f"{name} ({about})")
    headers = {"Content-Disposition": content_disposition_header(True, name) or ""}
    return HttpResponse(content, content_type="text/plain; charset=utf-8", headers=headers)


@takes_up_to(LARGEST_UPLOAD)
@study_view(STAFF)
def value_sets(request: SignedInRequest, study: Study) -> HttpResponse:
    from analysis.outcomes.published import built_in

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


@takes_up_to(LARGEST_UPLOAD)
@study_view(STAFF)
def value_set(request: SignedInRequest, study: Study, key: str) -> HttpResponse:
    from analysis.outcomes.instrument_mid import instrument_mid
    from analysis.outcomes.published import built_in
    from analysis.plots import outcomes, value_sets
    from groundwork.documents.charts import as_address

    own, saved = _opened(study, key)
    form = ScoreForm(request.POST, request.FILES) if request.method == "POST" else ScoreForm()
    context: dict[str, Any] = {"key": key, "own": own, "saved": saved, "form": form}
    if form.is_valid():
        with problems_shown(form):
            context["scored"] = _scored(request, own, form.cleaned_data["file"])
    others = [
        (str(id), f"{name}, version {version}")
        for id, name, version in study.value_sets.values_list("id", "name", "version")
    ]
    context["others"] = [
        (other, label) for other, label in [*others, *((name, name) for name in built_in())] if other != key
    ]
    if other_key := request.GET.get("with"):
        context |= _compared(own, _opened(study, other_key)[0])
    mid = instrument_mid(own).tables
    context |= {
        "worst": own.values[-1],
        "below_zero": (own.values < 0).mean(),
        "mean": own.values.mean(),
        "distribution": as_address(value_sets.distribution(own.values)),
        "mid": mid["mid"].to_dict("records"),
        "mid_chart": as_address(outcomes.mid(mid)["mid"]),
    }
    return render(request, "analysis/value_set.html", context)


def _scored(request: SignedInRequest, own: Any, file: Any) -> dict[str, Any]:
    """The result goes back inside the page, so that patients' data is never stored."""
    from base64 import b64encode

    from analysis.outcomes.scored_table import write_scored
    from groundwork.tables.reader import read_table

    table, written = read_table(uploaded(file), expected=["state", *own.instrument.codes]), io.StringIO()
    notes = write_scored(table, own, written, "evenpoint_value" if table.has("value") else "value")
    audit(
        study=request.study, by=request.user, action="Scored a file", detail=f"{table.name}, with {own.name}"
    )
    return {
        "notes": notes,
        "address": f"data:text/csv;base64,{b64encode(written.getvalue().encode()).decode()}",
    }


def _compared(own: Any, other: Any) -> dict[str, Any]:
    from analysis.outcomes.agreement import agreement
    from analysis.plots.value_sets import between_sets
    from groundwork.documents.charts import as_address

    if own.instrument.levels != other.instrument.levels or own.is_utility != other.is_utility:
        return {
            "other": other,
            "cannot_compare": "They are for different instruments, or on different scales.",
        }
    names = [one.name if own.name != other.name else f"Version {one.version}" for one in (own, other)]
    chart = between_sets({f"1. {names[0]}": own.values, f"2. {names[1]}": other.values})
    figures = agreement(own.values, other.values) | {"mean_difference": (own.values - other.values).mean()}
    return {"other": other, "agreement": figures, "comparison": as_address(chart)}


@study_view(STAFF)
def download(request: SignedInRequest, study: Study, key: str, file_name: str) -> HttpResponse:
    from groundwork.tables.writer import write_csv

    (own, saved), table = _opened(study, key), io.StringIO()
    write_csv(own.table, table)
    files = {"values.csv": table.getvalue()} | (saved.code if saved else {})
    if file_name not in files:
        raise Http404
    return _attachment(request, file_name, files[file_name], own.name)
