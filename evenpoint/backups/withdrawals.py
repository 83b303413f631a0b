"""A restore over an installation must not bring back those who withdrew after the backup was made."""

from collections.abc import Iterator
from contextlib import contextmanager

from fieldwork.actions.withdrawal import withdraw
from fieldwork.models import Interview, Study, User

_KEPT = ("interviewer", "training", "simulated", "slot", "drawn_for_training")


@contextmanager
def withdrawals_kept() -> Iterator[None]:
    """Someone whom the backup lacks gets an empty row, so that no device's file or older export returns them."""
    withdrawn = list(Interview.objects.in_studies().filter(status="withdrawn").select_related("study"))
    yield
    for earlier in withdrawn:
        if study := Study.objects.filter(slug=earlier.study.slug, seed=earlier.study.seed).first():
            kept = {name: getattr(earlier, name) for name in _KEPT}
            owner = (
                User.objects.filter(username=earlier.interviewer).first() if earlier.conducted_by_id else None
            )
            interview, _ = study.interviews.get_or_create(
                code=earlier.code, defaults=kept | {"conducted_by": owner}
            )
            if interview.status != "withdrawn":
                withdraw(interview=interview, by=None)
