from functools import partial
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import content_disposition_header

from analysis.actions import save_value_set
from analysis.audit_events import FileScored, ValueSetDownloaded
from analysis.loading import saved_under, value_set_choices, value_set_under
from analysis.outcomes.instrument_mid.calculation import instrument_mid
from analysis.outcomes.instrument_mid.plots import mid_by_value
from analysis.outcomes.scoring.reading import scored_file
from analysis.outcomes.shared.showing import shown_notes
from analysis.value_sets.agreement import agreement
from analysis.value_sets.catalogue import all_built_in, listing, matching
from analysis.value_sets.context import are_comparable, in_context
from analysis.value_sets.crosswalk import PREFIX, has_a_crosswalk
from analysis.value_sets.downloads import downloads
from analysis.value_sets.instruments import STANDARD
from analysis.value_sets.places import can_be_listed
from analysis.value_sets.plots import among_published, between_sets, distribution
from analysis.value_sets.provenance import second_opinion, standing
from analysis.value_sets.reading import read_value_set
from analysis.value_sets.value_set import ValueSet
from fieldwork.actions.audit import audit
from fieldwork.models import Study
from fieldwork.web.forms.files import FileForm
from fieldwork.web.views.access import STAFF, SignedInRequest, study_view
from groundwork.apart.lanes import read_apart
from groundwork.documents.charts import Chart
from groundwork.documents.pages import render_with_charts
from groundwork.errors import InputError
from groundwork.forms import problems_shown
from groundwork.messages import Naming, Pointer
from groundwork.source import Source


class NamingForm(forms.Form):
    name = forms.CharField(max_length=80)
    version = forms.CharField(max_length=20, initial="1")
    citation = forms.CharField(max_length=1000, required=False)


class LoadForm(NamingForm, FileForm):
    file = forms.FileField(
        help_text="Its coefficients in a .toml file, like any that you download here, or a table with state and value."
    )


class SearchForm(forms.Form):
    q = forms.CharField(label="Country, author, year or method", max_length=200, required=False)
    instrument = forms.ChoiceField(
        choices=[("", "Any"), *((instrument.name, instrument.name) for instrument in STANDARD)],
        required=False,
    )


class ScoreForm(FileForm):
    file = forms.FileField(help_text="With a column state, or a column for each dimension. It is not stored.")


class _WithoutFields(Naming):
    """This page scores a file with no settings, so it says where those are."""

    def pointer(self, pointer: Pointer) -> str:
        return "(on the Outcomes page)"


def _opened(study: Study, key: str) -> ValueSet:
    found = value_set_under(study, key)
    if not found:
        raise Http404
    return found


@study_view(STAFF)
def value_sets(request: SignedInRequest, study: Study) -> HttpResponse:
    form = LoadForm(request.POST, request.FILES) if request.method == "POST" else LoadForm()
    if form.is_valid():
        with problems_shown(form):
            read = read_apart(read_value_set, form.cleaned_data.pop("file"))
            saved = save_value_set(study=study, read=read, by=request.user, **form.cleaned_data)
            if not read.definition:  # a table's cautions are about rows that are not stored, so say them now
                for caution in read.cautions:
                    messages.warning(request, caution.sentence())
            return redirect("value_set", study.slug, saved.id)
    search = SearchForm(request.GET)
    asked = search.cleaned_data if search.is_valid() else {}
    found = matching(asked.get("q", ""))
    if asked.get("instrument"):
        found = [one for one in found if one.instrument.name == asked["instrument"]]
    context = {
        "form": form,
        "saved": study.value_sets.select_related("by").defer("table", "definition", "fit", "code"),
        "search": search,
        "built_in": listing(found).to_dict("records"),
        "in_all": len(all_built_in()),
    }
    return render(request, "analysis/value_sets.html", context)


@study_view(STAFF)
def value_set(request: SignedInRequest, study: Study, key: str) -> HttpResponse:
    chosen = _opened(study, key)
    form = ScoreForm(request.POST, request.FILES) if request.method == "POST" else ScoreForm()
    context: dict[str, object] = {"key": key, "own": chosen, "form": form}
    if form.is_valid():
        try:
            context["scored"] = _scored(request, chosen, form.cleaned_data["file"])
        except InputError as error:
            form.add_error(None, ValidationError(error.sentences(_WithoutFields())))
    mid = instrument_mid(chosen).tables
    values = chosen.values
    beside = in_context(chosen)
    charts: dict[str, list[Chart]] = {
        "distribution": [partial(distribution, values)],
        "mid": [partial(mid_by_value, mid["mid-by-state"])],
        "context": [partial(among_published, beside.table[:1], beside.valuations)] if beside else [],
    }
    if request.GET.get("with"):
        other = _opened(study, request.GET["with"])
        context["other"] = other
        if are_comparable(chosen, other):
            mean_difference = (values - other.values).mean()
            context["agreement"] = agreement(values, other.values) | {"mean_difference": mean_difference}
            charts["comparison"] = [partial(between_sets, _numbered(chosen, other))]

    def page() -> dict[str, object]:
        """Not for the charts' chosen request."""
        return context | {
            "others": value_set_choices(study, like=chosen),
            "downloads": list(downloads(chosen)),
            "crosswalk": PREFIX + key if has_a_crosswalk(chosen) else "",
            "three_level": key.removeprefix(PREFIX) if key.startswith(PREFIX) else "",
            "standing": standing(chosen),
            "second_opinion": second_opinion(chosen),
            "is_a_sample": not can_be_listed(chosen.instrument),
            "beside": beside,
            "worst": values[-1],
            "below_zero": (values.round(10) < 0).mean(),
            "mean": values.mean(),
            "mid": mid["mid"].to_dict("records"),
        }

    return render_with_charts(request, "analysis/value_set.html", page, charts)


def _scored(request: SignedInRequest, chosen: ValueSet, source: Source) -> dict[str, object]:
    """The result goes back inside the page, so that patients' data is never stored."""
    scored = read_apart(scored_file, source, chosen.checked())
    audit(
        study=request.study, by=request.user, event=FileScored(file=source.name, value_set=chosen.signature)
    )
    kind = "text/csv" if scored.name.endswith(".csv") else "application/octet-stream"
    return {
        **shown_notes(scored.notes, _WithoutFields()),
        "name": scored.name,
        "address": f"data:{kind};base64,{scored.in_base64}",
    }


def _numbered(*sets: ValueSet) -> dict[str, Any]:
    """Their values under names for a legend. Versions tell apart sets of one name."""
    share_a_name = len({one.name for one in sets}) == 1
    names = [f"Version {one.version}" if share_a_name else one.name for one in sets]
    return {f"{place + 1}. {names[place]}": one.values for place, one in enumerate(sets)}


@study_view(STAFF)
def download(request: SignedInRequest, study: Study, key: str, file_name: str) -> HttpResponse:
    chosen = _opened(study, key)
    make = downloads(chosen).get(file_name)
    if not make:
        raise Http404
    saved = saved_under(study, key)
    stored_code = saved.code.get(file_name) if saved else None  # as it was when the set was saved
    content = stored_code or make(chosen)
    audit(study=study, by=request.user, event=ValueSetDownloaded(file=file_name, value_set=chosen.name))
    headers = {
        "Content-Disposition": content_disposition_header(as_attachment=True, filename=file_name) or ""
    }
    return HttpResponse(content, content_type="text/plain; charset=utf-8", headers=headers)
