"""The list of interviews, with its filters and each interview's flags."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from django import forms
from django.core.paginator import Paginator
from django.db.models import Count, F, Q, QuerySet
from django.db.models.functions import Lower
from django.http import HttpResponse, QueryDict
from django.shortcuts import render

from fieldwork.models import Interview, Study
from fieldwork.protocol.activity import LATE_AFTER_HOURS, hours_to_arrive
from fieldwork.queries.belonging import held_apart
from fieldwork.queries.loading import load_dataset
from fieldwork.sampling.sample import CAME_TO_NOTHING
from fieldwork.web.views.access import READERS, SignedInRequest, study_view
from qc.figures.interviews import flag_interviews
from qc.figures.review import NO_INTERVIEWER
from qc.indicators import FLAGS
from qc.loading import interviews_by
from qc.views.scope import ScopeForm

PER_PAGE = 50
KINDS = [
    ("", "All"),
    ("flagged", "Flagged"),
    ("excluded", "Excluded"),
    ("held_apart", "Held apart"),
    ("unfinished", "Not complete"),
    ("training", "Training"),
    ("marked", "With the training mark changed"),
    ("after_stop", "Begun after a pause or the close"),
    ("late", "Synced late"),
    ("unsettled", "With versions to compare"),
    ("set_aside", "With events set aside"),
    ("repeated", "With a code used twice"),
]
SCOPE_LOOKUPS = {
    "since": "started_utc__date__gte",
    "until": "started_utc__date__lte",
    "arm": "arm",
    "training": "training",
}
Flags = dict[str, object]  # a row of `flag_interviews`, with `rules`: each flag's title, and whether it fired


class ListForm(ScopeForm):
    search = forms.CharField(label="Respondent or id", required=False, max_length=100)
    show = forms.ChoiceField(choices=KINDS, required=False)

    def __init__(self, given: QueryDict, study: Study) -> None:
        super().__init__(given, study)
        stored = study.interviews.started().values_list("interviewer", flat=True).distinct()
        names = sorted({name or NO_INTERVIEWER for name in stored})
        choices = [("", "All")] + [(name, name) for name in names]
        self.fields["name"] = forms.ChoiceField(label="Interviewer", choices=choices, required=False)


class ListedRow(NamedTuple):
    interview: Interview
    flags: Flags | None  # only a complete interview has them
    is_excluded: bool
    is_held_apart: bool
    measure: str | None = None  # on the page of an alert, what that alert measures


@study_view(READERS)
def interviews(request: SignedInRequest, study: Study) -> HttpResponse:
    form = ListForm(request.GET, study)
    latest_first = _filtered(study, form.chosen()).order_by(F("started_utc").desc(nulls_last=True), "id")
    page = Paginator(latest_first.defer("plan"), PER_PAGE).get_page(request.GET.get("page"))
    return render(
        request, "qc/interviews.html", {"form": form, "page": page, "rows": listed_rows(study, page)}
    )


def flags_of(study: Study, interviews: QuerySet[Interview]) -> dict[str, Flags]:
    """By the interview's code. Training interviews are assessed here too, though they stay out of the cycle."""
    table = flag_interviews(load_dataset(study, interviews.filter(status="complete")))
    flags = {}
    for row in table.to_dict("records"):
        rules = [(flag.title, row[flag.column]) for flag in FLAGS]
        flags[row["interview"]] = row | {"rules": rules}
    return flags


def listed_rows(study: Study, listed: Sequence[Interview]) -> list[ListedRow]:
    shown = study.interviews.filter(id__in=[interview.id for interview in listed])
    flags = flags_of(study, shown)
    excluded = set(shown.excluded().values_list("id", flat=True))
    apart = set(held_apart(study).values_list("id", flat=True))
    return [
        ListedRow(interview, flags.get(interview.code), interview.id in excluded, interview.id in apart)
        for interview in listed
    ]


def _filtered(study: Study, chosen: dict[str, Any]) -> QuerySet[Interview]:
    """`chosen` has the fields of the `ListForm` that were filled in."""
    kind = chosen.get("show")
    if kind in ("set_aside", "unsettled") and len(chosen) == 1:
        # Stock whose very first event was set aside has not started, but must be seen.
        return _of_kind(study, study.interviews.all(), kind)

    matching = study.interviews.started()
    if "name" in chosen:
        matching = interviews_by(study, chosen["name"]).started()
    for field, lookup in SCOPE_LOOKUPS.items():
        if field in chosen:
            matching = matching.filter(**{lookup: chosen[field]})
    if "pilot" in chosen:
        matching = matching.of_the_pilot()
    if "search" in chosen:
        text = chosen["search"]
        matching = matching.filter(Q(respondent__icontains=text) | Q(code__istartswith=text))
    if kind:
        return _of_kind(study, matching, kind)
    return matching


def _of_kind(study: Study, among: QuerySet[Interview], kind: str) -> QuerySet[Interview]:
    # The database does not know these two, so they are worked out here.
    if kind == "flagged":
        flagged = [code for code, flags in flags_of(study, among).items() if flags["flagged"] == 1]
        return among.filter(code__in=flagged)
    if kind == "late":
        arrivals = among.values_list("id", "activity", "received_at")
        late = [key for key, activity, at in arrivals if hours_to_arrive(activity, at) > LATE_AFTER_HOURS]
        return among.filter(id__in=late)

    conditions = {
        "excluded": Q(id__in=study.interviews.excluded()),
        "held_apart": Q(id__in=held_apart(study)),
        "unfinished": ~Q(status="complete"),
        "training": Q(training=True),
        "marked": Q(id__in=study.interviews.with_changed_training_mark()),
        "after_stop": ~Q(begun_after_stop=""),
        "unsettled": Q(id__in=study.interviews.awaiting_review()),
        "set_aside": Q(set_aside__isnull=False),
        "repeated": Q(id__in=_with_a_code_used_twice(study).values("id")),
    }
    # Through their ids, since a join would list an interview once for each event that is set aside.
    return among.filter(id__in=study.interviews.filter(conditions[kind]).values("id"))


def _with_a_code_used_twice(study: Study) -> QuerySet[Interview]:
    could_count = study.interviews.filter(training=False).exclude(status__in=CAME_TO_NOTHING)
    real = could_count.exclude(respondent="").annotate(key=Lower("respondent"))
    twice = real.values("key").annotate(times=Count("id")).filter(times__gt=1).values("key")
    return real.filter(key__in=twice)
