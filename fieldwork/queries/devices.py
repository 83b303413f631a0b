"""The team's devices: when each was last heard from, its stock, and what it said was unsent."""

from datetime import datetime, timedelta
from typing import NamedTuple

from django.db.models import Count, Max, Q
from django.utils import timezone

from fieldwork.models import Device, Member, Study

SILENT_AFTER = timedelta(days=3)


class DeviceStatus(NamedTuple):
    member: Member
    name: str
    stock: int
    last_contact: datetime | None
    report: Device | None  # pages of the first release make none

    @property
    def is_silent(self) -> bool:
        holds_work = self.stock or (
            self.report and (self.report.unsent_interviews or self.report.unsent_attempts)
        )
        return bool(holds_work and self.last_contact and timezone.now() - self.last_contact > SILENT_AFTER)


def devices_of(study: Study) -> list[DeviceStatus]:
    members = {member.user_id: member for member in study.members.select_related("user")}
    reports = {
        (one.member.user_id, one.name): one
        for one in Device.objects.filter(member__study=study).select_related("member")
    }
    drawn = study.interviews.exclude(device="").values_list("conducted_by", "device")
    counted = drawn.annotate(stock=Count("id", filter=Q(status="drawn")), received=Max("received_at"))
    work = {(user, device): (stock, received) for user, device, stock, received in counted}
    found = []
    for user, name in {*reports, *work}:
        report = reports.get((user, name))
        stock, received = work.get((user, name), (0, None))
        if user in members:
            contact = max(filter(None, [received, report.reported_at if report else None]), default=None)
            found.append(DeviceStatus(members[user], name, stock, contact, report))
    return sorted(found, key=lambda one: (one.member.user.username, one.name))
