"""List, view, compare and restore the versions of a study's protocol."""

from typing import NamedTuple

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from fieldwork.actions.audit import audit
from fieldwork.actions.studies import working_content
from fieldwork.audit_events import ProtocolChanged, ProtocolRestored
from fieldwork.models import ProtocolVersion, Study
from fieldwork.protocol.files import as_content
from fieldwork.queries.belonging import is_frozen, method_differences
from fieldwork.web.forms.protocol_in_words import Part, parts_in_words, restored
from fieldwork.web.views.access import READERS, SignedInRequest, study_view
from fieldwork.web.views.protocol import as_shown_to, edits_protocol, save_edit
from groundwork.errors import InputError
from groundwork.forms import problems_shown

PER_PAGE = 25


def _parts(request: SignedInRequest, version: ProtocolVersion) -> dict[str, Part]:
    return parts_in_words(as_content(as_shown_to(request, version.protocol)))


class _Difference(NamedTuple):
    """Between two versions, in one part of the protocol."""

    name: str
    title: str
    rows: list[tuple[str, str, str]]  # a setting, and its value in each
    is_absent: bool  # from the first version


def _differences(one: dict[str, Part], other: dict[str, Part]) -> list[_Difference]:
    found = []
    for name, (title, _) in (other | one).items():
        left = one[name].settings if name in one else {}
        right = other[name].settings if name in other else {}
        rows = [
            (label, left.get(label, ""), right.get(label, ""))
            for label in left | right
            if left.get(label, "") != right.get(label, "")
        ]
        if rows:
            found.append(_Difference(name, title, rows, is_absent=name not in one))
    return found


@study_view(READERS)
def versions(request: SignedInRequest, study: Study) -> HttpResponse:
    page = Paginator(study.versions.order_by("-number"), PER_PAGE).get_page(request.GET.get("page"))
    edits = study.audit.filter(code=ProtocolChanged.code)
    authors = dict(edits.values_list("fields__version", "by__username"))
    listed = list(page)
    before = study.versions.filter(number__lt=listed[-1].number, recovered=False).order_by("number").last()
    earlier = _parts(request, before) if before else None
    rows = []
    for version in reversed(listed):
        parts = _parts(request, version)
        changed = [difference.title for difference in _differences(parts, earlier)] if earlier else []
        rows.append((version, authors.get(version.number), changed))
        if not version.recovered:  # one from a device's file was no step in the editing
            earlier = parts
    return render(request, "fieldwork/protocol_versions.html", {"page": page, "rows": rows[::-1]})


@study_view(READERS)
def version(request: SignedInRequest, study: Study, version: int) -> HttpResponse:
    shown = get_object_or_404(study.versions, number=version)
    wanted = request.GET.get("with", "")
    numbers = list(study.versions.exclude(id=shown.id).order_by("-number").values_list("number", flat=True))
    other = study.versions.get(number=wanted) if wanted in map(str, numbers) else study.current_version
    parts = _parts(request, shown)
    context = {
        "shown": shown,
        "other": other,
        "numbers": numbers,
        "parts": parts.values(),
        "differences": _differences(parts, _parts(request, other)),
        "may_restore": request.role == "manager" and other == study.current_version,
        "fixed": method_differences(shown.protocol, study.protocol) if is_frozen(study) else (),
    }
    return render(request, "fieldwork/protocol_version.html", context)


@edits_protocol
@require_POST
def restore(request: SignedInRequest, study: Study, version: int) -> HttpResponse:
    then = get_object_or_404(study.versions, number=version).protocol
    parts = request.POST.getlist("part")
    with problems_shown(request):
        if not parts:
            raise InputError("Tick what you want back.")
        if is_frozen(study) and set(parts) & set(method_differences(then, study.protocol)):
            raise InputError(
                "Fieldwork has begun, so the instrument, interview, arms and designs cannot change."
            )
        page = save_edit(request, study, restored(working_content(study), as_content(then), parts))
        audit(study=study, by=request.user, event=ProtocolRestored(version=version))
        return page
    return redirect("protocol_version", study.slug, version)
