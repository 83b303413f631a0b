"""A restore over an installation must not bring back those who withdrew after the backup was made."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager

from fieldwork.actions.erasing.sample_list import keep_off_list
from fieldwork.actions.withdrawal import withdraw
from fieldwork.models import Interview, SampleEntry, Study, User

_KEPT = (
    "interviewer",
    "training",
    "simulated",
    "slot",
    "drawn_for_training",
    "study_phase",
    "interview_mode",
)


@contextmanager
def withdrawals_kept() -> Iterator[None]:
    """Someone whom the backup lacks gets an empty row, so that no device's file or older export returns them."""
    withdrawn = list(Interview.objects.in_studies().filter(status="withdrawn").select_related("study"))
    off_lists = defaultdict(set)
    for slug, seed, key in SampleEntry.objects.filter(code="").values_list(
        "study__slug", "study__seed", "key"
    ):
        off_lists[slug, seed].add(key)
    yield
    for (slug, seed), keys in off_lists.items():
        study = Study.objects.filter(slug=slug, seed=seed).first()
        if study:
            keep_off_list(study, keys)
    for earlier in withdrawn:
        study = Study.objects.filter(slug=earlier.study.slug, seed=earlier.study.seed).first()
        if study:
            kept = {name: getattr(earlier, name) for name in _KEPT}
            owner = (
                User.objects.filter(username=earlier.interviewer).first() if earlier.conducted_by_id else None
            )
            interview, _ = study.interviews.get_or_create(
                code=earlier.code, defaults=kept | {"conducted_by": owner}
            )
            if interview.status != "withdrawn":
                withdraw(interview=interview, by=None)
            # The list has its marks again by now, so the withdrawal could not tell.
            study.interviews.filter(id=interview.id).update(is_withdrawn_again=earlier.is_withdrawn_again)
