"""Edit a study's own questions."""

from django.http import HttpResponse, QueryDict
from django.shortcuts import render

from fieldwork.actions.studies import working_content
from fieldwork.models import Study
from fieldwork.protocol.checks.questions import names_in_use
from fieldwork.protocol.texts import default_language
from fieldwork.queries.belonging import versions_in_use
from fieldwork.web.forms.question_changes import question_changes
from fieldwork.web.forms.questions import InUse, question_rows
from fieldwork.web.views.access import SignedInRequest
from fieldwork.web.views.protocol import edits_protocol, may_be_saved, save_edit
from groundwork.forms import problems_shown


@edits_protocol
def questions(request: SignedInRequest, study: Study) -> HttpResponse:
    content = working_content(study)
    asked = {
        question.name: question
        for version in versions_in_use(study)
        for question in version.protocol.questions
    }
    in_use = InUse(names_in_use(study.protocol), asked)
    rows = question_rows(content, request.POST, in_use)
    # The rows show the wording too, so a change to that elsewhere must not be overwritten either.
    as_stored = question_rows(content, QueryDict(), in_use).initial
    if may_be_saved(request, rows, as_stored):
        with problems_shown(request):
            then = "questions" if "another" in request.POST else "protocol"
            return save_edit(request, study, question_changes(rows, content, {*in_use.names, *asked}), then)
    context = {"form": rows, "language": default_language(content)["name"]}
    return render(request, "fieldwork/questions.html", context)
