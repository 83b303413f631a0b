"""The list of interviews, with its filters and each interview's flags."""

from collections import defaultdict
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
from fieldwork.protocol.attention import DOMINANCE, is_judged_in
from fieldwork.protocol.panels import FAILED
from fieldwork.queries.belonging import held_apart, with_an_interviewer
from fieldwork.queries.loading import load_dataset
from fieldwork.sampling.sample import CAME_TO_NOTHING
from fieldwork.web.views.access import READERS, SignedInRequest, study_view
from qc.figures.interviews import NO_INTERVIEWER, flag_interviews
from qc.figures.respondents import RULES, breaks_any, respondents_table
from qc.indicators import FLAGS
from qc.loading import interviews_by
from qc.report.sections.respondents import RULE_TITLES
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
# Only where people answer by themselves, or their attention is judged.
RESPONDENT_KINDS = [
    ("self_completed", "Self-completed"),
    ("failed", "Failed a check online"),
    ("screened_out", "Screened out"),
    ("quota_full", "Met a full quota"),
    ("inattentive", "Breaking a rule of attention"),
    *((rule, RULE_TITLES[rule]) for rule in RULES),
]
SCOPE_LOOKUPS = {
    "since": "started_utc__date__gte",
    "until": "started_utc__date__lte",
    "arm": "arm",
    "training": "training",
}
# With an interviewer, a row of `flag_interviews` with `rules`: each flag's title, and whether it fired.
# Where respondents are judged, `attention` is the row of `respondents_table`.
Flags = dict[str, Any]


class ListForm(ScopeForm):
    search = forms.CharField(label="Respondent or id", required=False, max_length=100)
    show = forms.ChoiceField(choices=KINDS, required=False)

    def __init__(self, given: QueryDict, study: Study) -> None:
        super().__init__(given, study)
        if _may_judge_respondents(study):
            self.fields["show"] = forms.ChoiceField(choices=[*KINDS, *RESPONDENT_KINDS], required=False)
        stored = with_an_interviewer(study).started().values_list("interviewer", flat=True).distinct()
        names = sorted({name or NO_INTERVIEWER for name in stored})
        if names or study.protocol.interviewed_arms:
            choices = [("", "All")] + [(name, name) for name in names]
            self.fields["name"] = forms.ChoiceField(label="Interviewer", choices=choices, required=False)


def _may_judge_respondents(study: Study) -> bool:
    """As `are_judged` says of a dataset, without loading one."""
    if is_judged_in(study.protocol):
        return True
    unattended = Q(interviewer__in=["", NO_INTERVIEWER], dce__isnull=False)
    return study.interviews.filter(unattended | Q(dce__role=DOMINANCE)).exists()


class ListedRow(NamedTuple):
    interview: Interview
    flags: Flags | None  # only a complete interview has them
    is_excluded: bool
    is_held_apart: bool
    is_self_completed: bool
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
    dataset = load_dataset(study, interviews.filter(status="complete"))
    flags: dict[str, Flags] = defaultdict(dict)
    for row in flag_interviews(dataset.only(~dataset.is_self_completed)).to_dict("records"):
        rules = [(flag.title, row[flag.column]) for flag in FLAGS]
        flags[row["interview"]] |= row | {"rules": rules}
    if _may_judge_respondents(study):
        for row in respondents_table(dataset).to_dict("records"):
            flags[row["interview"]] |= {"attention": row, "dce_pattern": row["dce_pattern"]}
    return dict(flags)


def listed_rows(study: Study, listed: Sequence[Interview]) -> list[ListedRow]:
    shown = study.interviews.filter(id__in=[interview.id for interview in listed])
    flags = flags_of(study, shown)
    excluded = set(shown.excluded().values_list("id", flat=True))
    apart = set(held_apart(study).values_list("id", flat=True))
    interviewed = set((shown & with_an_interviewer(study)).values_list("id", flat=True))
    return [
        ListedRow(
            interview,
            flags.get(interview.code),
            is_excluded=interview.id in excluded,
            is_held_apart=interview.id in apart,
            is_self_completed=interview.id not in interviewed,
        )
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
    # The database does not know these, so they are worked out here.
    if kind == "flagged":
        flagged = [code for code, flags in flags_of(study, among).items() if flags.get("flagged") == 1]
        return among.filter(code__in=flagged)
    if kind in ("inattentive", *RULES):
        people = respondents_table(load_dataset(study, among.filter(status="complete")))
        rules = [kind] if kind in RULES else list(RULES)
        return among.filter(code__in=people.index[breaks_any(people, rules)].tolist())
    if kind == "late":
        arrivals = (among & with_an_interviewer(study)).values_list("id", "activity", "received_at")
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
        "self_completed": ~Q(id__in=with_an_interviewer(study)),
        "failed": Q(online_outcome=FAILED),
        "screened_out": Q(status="screened_out"),
        "quota_full": Q(status="quota_full"),
    }
    # Through their ids, since a join would list an interview once for each event that is set aside.
    return among.filter(id__in=study.interviews.filter(conditions[kind]).values("id"))


def _with_a_code_used_twice(study: Study) -> QuerySet[Interview]:
    could_count = study.interviews.filter(training=False).exclude(status__in=CAME_TO_NOTHING)
    repeated = Q()
    # A panel's id may happen to equal an interviewer's code.
    for alike in (could_count.online(), could_count.interviewed()):
        coded = alike.exclude(respondent="").annotate(key=Lower("respondent"))
        twice = coded.values("key").annotate(times=Count("id")).filter(times__gt=1).values("key")
        repeated |= Q(id__in=coded.filter(key__in=twice).values("id"))
    return could_count.filter(repeated)
