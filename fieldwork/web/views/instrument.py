"""Type or load a study's instrument, see what follows from it, and have that made."""

import hashlib
import tempfile
from pathlib import Path

from django.http import HttpResponse, QueryDict
from django.shortcuts import redirect, render

from fieldwork.actions.studies import held_for_editing, refuse_if_frozen, working_content
from fieldwork.designs.remaking import Remake
from fieldwork.job_kinds import INSTRUMENT
from fieldwork.jobs.queue import start_job
from fieldwork.models import Study
from fieldwork.protocol.instrument_files import read_instrument, write_instrument
from fieldwork.protocol.texts import Content, default_language
from fieldwork.protocol.worded_instrument import WordedInstrument, dimensions_in
from fieldwork.queries.belonging import is_frozen
from fieldwork.web.forms.instrument import InstrumentFileForm, InstrumentForm, as_fields
from fieldwork.web.views.access import MANAGERS, SignedInRequest, study_view
from fieldwork.web.views.protocol import save_edit
from fieldwork.web.views.wording_files import XLSX
from groundwork.errors import InputError
from groundwork.forms import attachment, problems_shown
from groundwork.merging_forms import merged_form


def _with_the_file(posted: QueryDict, file_form: InstrumentFileForm, content: Content) -> QueryDict:
    """As if what it holds had been typed."""
    filled = posted.copy()
    if file_form.is_valid() and file_form.cleaned_data["file"]:
        with problems_shown(file_form):
            given = file_form.cleaned_data
            dimensions = read_instrument(given["file"], next(iter(content["languages"])), given["sheet"])
            for name, text in as_fields(dimensions).items():
                filled[name] = text
    return filled


def _fingerprint(wanted: WordedInstrument, remade: list[str]) -> str:
    """Of what a manager is asked to agree to. If they edit the form first, they are asked again."""
    return hashlib.sha256(f"{wanted.model_dump_json()} {remade}".encode()).hexdigest()


def _check_name(wanted: WordedInstrument, remake: Remake, content: Content) -> None:
    name = content["instrument"]["name"]
    if remake.changes_the_states and wanted.name == name and name.startswith("EQ-5D"):
        raise InputError(
            f"With other dimensions or levels it is no longer {name}, and the reports must not call it that. "
            f"Give it another name, such as {name} + vision."
        )


def _reword(request: SignedInRequest, study: Study, wanted: WordedInstrument) -> HttpResponse:
    with held_for_editing(study) as content:
        remake = Remake(content, wanted)
        if remake.in_words():
            raise InputError("The instrument was changed elsewhere just now. Look at it again.")
        return save_edit(request, study, remake.changes({}))


@study_view(MANAGERS)
def instrument(request: SignedInRequest, study: Study) -> HttpResponse:
    content = working_content(study)
    starts_empty = "empty" in request.GET
    name = "" if starts_empty else content["instrument"]["name"]
    dimensions = [] if starts_empty else dimensions_in(content)
    file_form = InstrumentFileForm(request.POST or None, request.FILES or None)
    posted = _with_the_file(request.POST, file_form, content)
    form = merged_form(lambda given: InstrumentForm(given, name, dimensions), posted)
    context: Content = {
        "form": form,
        "file_form": file_form,
        "frozen": is_frozen(study),
        "starts_empty": starts_empty,
        "language": default_language(content)["name"],
    }
    if not file_form.errors and form.is_valid():
        with problems_shown(form):
            refuse_if_frozen(study, "the instrument")
            wanted = form.wanted
            remake = Remake(content, wanted)
            _check_name(wanted, remake, content)
            remade = remake.in_words()
            if not remade:
                return _reword(request, study, wanted)
            to_agree_to = _fingerprint(wanted, remade)
            if request.POST.get("agreed") == to_agree_to:
                options = {"instrument": wanted.model_dump(mode="json")}
                job = start_job(study=study, kind=INSTRUMENT.name, options=options, by=request.user)
                return redirect("job", study.slug, job.id)
            context |= {"wanted": wanted, "remade": remade, "agreed": to_agree_to}
    return render(request, "fieldwork/instrument.html", context)


@study_view(MANAGERS)
def spreadsheet(request: SignedInRequest, study: Study) -> HttpResponse:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "instrument.xlsx")
        write_instrument(dimensions_in(working_content(study)), path)
        return attachment(path.read_bytes(), f"{study.slug}-instrument.xlsx", XLSX)
