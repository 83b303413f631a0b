"""The sample list: how it stands, loading it, and sharing it out."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from fieldwork.actions.audit import audit
from fieldwork.actions.sample import assign, load_list, remove_from_list
from fieldwork.audit_events import SampleListDownloaded
from fieldwork.models import Role, Study
from fieldwork.queries.sample_list import attempts_of, load_sample, team_of
from fieldwork.sampling.categories import JOINT
from fieldwork.sampling.list_file import read_list
from fieldwork.sampling.sample import OPEN, OUTCOMES, Person
from fieldwork.sampling.tables import people_table, response_table
from fieldwork.web.forms.sample import ListFileForm, PickForm
from fieldwork.web.views.access import MANAGERS, READERS, STAFF, SignedInRequest, study_view
from groundwork.errors import InputError
from groundwork.forms import attachment, problems_shown, require_confirmation, require_valid
from groundwork.phrases import counted
from groundwork.tables.writer import as_csv

PER_PAGE = 50


def _movable(people: list[Person]) -> list[Person]:
    return [person for person in people if person.outcome in OPEN]


def _waiting(listed: list[Person]) -> list[Person]:
    return [person for person in _movable(listed) if not person.assigned_to]


@study_view(READERS)
def sample(request: SignedInRequest, study: Study) -> HttpResponse:
    whole = load_sample(study)
    team = team_of(study)
    listed = [person for person in whole.people if person.entry]
    form = PickForm(request.GET, listed, team)
    picked = form.picked()
    page = Paginator(picked, PER_PAGE).get_page(request.GET.get("page"))
    context = {
        "file_form": ListFileForm(),
        "form": form,
        "page": page,
        "rows": [(person, sorted(person.strata.items()), OUTCOMES[person.outcome]) for person in page],
        "listed": len(listed),
        "unlisted": sum(not person.entry and person.outcome != "withdrawn" for person in whole.people),
        "waiting": len(_waiting(listed)),
        "movable": len(_movable(picked)),
        "has_attempts": attempts_of(study).exists(),
        "held_attempts": whole.held_attempts,
        "response": whole.response,
        "by_interviewer": response_table(whole),
        "team": [(name, member.role == Role.INTERVIEWER) for name, member in team.items()],
    }
    return render(request, "fieldwork/sample.html", context)


@study_view(STAFF)
def download(request: SignedInRequest, study: Study) -> HttpResponse:
    text = as_csv(people_table(load_sample(study)))
    audit(study=study, by=request.user, event=SampleListDownloaded())
    return attachment(text.encode("utf-8-sig"), f"{study.slug}-sample.csv", "text/csv; charset=utf-8")


@study_view(MANAGERS)
@require_POST
def load(request: SignedInRequest, study: Study) -> HttpResponse:
    with problems_shown(request):
        form = ListFileForm(request.POST, request.FILES)
        require_valid(form)
        source = form.cleaned_data["file"]
        team = {name.lower(): name for name in team_of(study)}
        variables = {name for variable in study.population for name in variable.split(JOINT)}
        variables |= {question.name for question in study.protocol.questions if question.kind == "choice"}
        people, note = read_list(source, team, variables)
        messages.success(
            request, f"Loaded {load_list(study=study, people=people, name=source.name, by=request.user)}"
        )
        if note:
            messages.warning(request, note)
    return redirect("sample", study.slug)


@study_view(MANAGERS)
@require_POST
def change(request: SignedInRequest, study: Study) -> HttpResponse:
    """Acts on the codes that the address's filter picks, or on those that nobody has."""
    listed = [person for person in load_sample(study).people if person.entry]
    team = team_of(study)
    action = request.POST.get("action")
    to = [team[name] for name in request.POST.getlist("to") if name in team]
    people = _waiting(listed) if action == "share" else _movable(PickForm(request.GET, listed, team).picked())
    with problems_shown(request):
        if request.POST.get("count") != str(len(people)):
            raise InputError("Nothing was changed, as the list has changed since you looked. Check it again.")
        if action == "remove":
            require_confirmation(request)
            removed = remove_from_list(study=study, people=people, by=request.user)
            messages.success(
                request, f"Removed {counted(removed, 'code')}. Anyone who has been approached stays."
            )
        elif not to and action != "unassign":
            raise InputError("Tick who gets them.")
        else:
            done = assign(study=study, people=people, to=[] if action == "unassign" else to, by=request.user)
            messages.success(request, f"Assigned {done} Devices follow when they are next online.")
    return redirect("sample", study.slug)
