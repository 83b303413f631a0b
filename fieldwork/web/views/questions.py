"""Edit a study's own questions."""

from django.http import HttpResponse, QueryDict
from django.shortcuts import render

from fieldwork.actions.studies import working_content
from fieldwork.models import Study
from fieldwork.web.forms.questions import question_changes, question_rows
from fieldwork.web.views.access import SignedInRequest
from fieldwork.web.views.protocol import edits_protocol, may_be_saved, save_edit
from groundwork.forms import problems_shown


@edits_protocol
def questions(request: SignedInRequest, study: Study) -> HttpResponse:
    content = working_content(study)
    rows = question_rows(content, request.POST)
    # The rows show the wording too, so a change to that elsewhere must not be overwritten either.
    as_stored = question_rows(content, QueryDict()).initial
    if may_be_saved(request, rows, as_stored):
        with problems_shown(request):
            then = "questions" if "another" in request.POST else "protocol"
            return save_edit(request, study, question_changes(rows, content), then)
    context = {"form": rows, "language": next(iter(content["languages"].values()))["name"]}
    return render(request, "fieldwork/questions.html", context)
