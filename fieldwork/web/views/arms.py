"""Set up a study's arms, and say how many people each needs."""

from django.http import HttpResponse
from django.shortcuts import render

from fieldwork.actions.studies import working_content
from fieldwork.designs.assessment import to_recruit
from fieldwork.designs.experiment import smallest_difference
from fieldwork.models import Study
from fieldwork.protocol.arms import as_met_in
from fieldwork.protocol.schema import Protocol
from fieldwork.protocol.texts import Content
from fieldwork.queries.belonging import is_frozen
from fieldwork.web.forms.arms import arm_changes, arm_rows
from fieldwork.web.forms.sample_size import ArmSizeForm
from fieldwork.web.views.access import SignedInRequest
from fieldwork.web.views.protocol import edits_protocol, may_be_saved, save_edit
from groundwork.forms import problems_shown


def _sample_size(protocol: Protocol, form: ArmSizeForm) -> Content | None:
    """For the arms that have trade-offs, or for the study's own interview until it has any arms."""
    valuing = protocol.arms_with_ctto
    if not valuing or (protocol.self_completed_arms and len(valuing) == 1):  # nothing is to be compared
        return None
    blocks = [block for name in valuing for block in as_met_in(protocol, name).design.ctto_blocks]
    tasks = sum(map(len, blocks)) / len(blocks)
    difference, assumed, people = form.figures(tasks)
    all_shares = sum(protocol.arm(name).share for name in protocol.interviewed_arms)
    online = sum(protocol.arm(name).target or 0 for name in protocol.self_completed_arms)
    interviewed = max(protocol.target - online, 1)
    drawn = {name: interviewed * protocol.arm(name).share / all_shares for name in valuing}
    first, *others = valuing
    return {
        "form": form,
        "difference": difference,
        "assumed": assumed,
        "people": people,
        "recruits": to_recruit(people, assumed.loss),
        "first": first,
        "of_the_first": drawn[first],
        "others": [
            (name, drawn[name], smallest_difference((drawn[first], drawn[name]), tasks, assumed))
            for name in others
        ],
    }


@edits_protocol
def arms(request: SignedInRequest, study: Study) -> HttpResponse:
    content = working_content(study)
    stored = content["arms"]
    # A page from before fieldwork began is taken as it was sent, so that it is refused and not passed over.
    frozen = "frozen" in request.POST if request.POST else is_frozen(study)
    rows = arm_rows(stored, request.POST, is_frozen=frozen)
    if may_be_saved(request, rows, stored):
        with problems_shown(request):
            return save_edit(request, study, arm_changes(rows, content), then="arms")
    context = {
        "form": rows,
        "frozen": frozen,
        "languages": {code: language["name"] for code, language in content["languages"].items()},
        "size": _sample_size(study.protocol, ArmSizeForm(request.GET)),
    }
    return render(request, "fieldwork/arms.html", context)
