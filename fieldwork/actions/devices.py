"""Record what a device says that it has not yet sent."""

from django.db import transaction
from django.utils import timezone

from fieldwork.models import Member

KINDS = ("iPad", "iPhone", "Android", "Windows", "Macintosh", "Linux")
KEPT_PER_MEMBER = 20


@transaction.atomic
def note_report(*, member: Member, device: str, user_agent: str, interviews: int, attempts: int) -> None:
    report = {
        "kind": next((kind for kind in KINDS if kind in user_agent), ""),
        "unsent_interviews": interviews,
        "unsent_attempts": attempts,
        "reported_at": timezone.now(),
    }
    _, is_new = member.devices.update_or_create(name=device, defaults=report)
    if is_new:
        oldest = member.devices.order_by("-reported_at").values_list("id", flat=True)[KEPT_PER_MEMBER:]
        member.devices.filter(id__in=list(oldest)).delete()
