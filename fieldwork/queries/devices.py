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
    unfinished: int  # the rest of these may be on it
    last_contact: datetime | None
    report: Device | None  # pages of the first release make none

    @property
    def holds_work(self) -> bool:
        has_unsent = self.report and (self.report.unsent_interviews or self.report.unsent_attempts)
        return bool(self.stock or self.unfinished or has_unsent)

    @property
    def is_silent(self) -> bool:
        return bool(
            self.holds_work and self.last_contact and timezone.now() - self.last_contact > SILENT_AFTER
        )


def devices_of(study: Study) -> list[DeviceStatus]:
    members = {member.user_id: member for member in study.members.select_related("user")}
    reports = {
        (one.member.user_id, one.name): one
        for one in Device.objects.filter(member__study=study).select_related("member")
    }
    drawn = study.interviews.exclude(device="").values_list("conducted_by", "device")
    counted = drawn.annotate(
        stock=Count("id", filter=Q(status="drawn")),
        unfinished=Count("id", filter=Q(status="in_progress")),
        received=Max("received_at"),
    )
    work = {(user, device): figures for user, device, *figures in counted}
    found = []
    for user, name in {*reports, *work}:
        report = reports.get((user, name))
        stock, unfinished, received = work.get((user, name), (0, 0, None))
        if user in members:
            contact = max(filter(None, [received, report.reported_at if report else None]), default=None)
            found.append(DeviceStatus(members[user], name, stock, unfinished, contact, report))
    return sorted(found, key=lambda one: (one.member.user.username, one.name))


def devices_with_work(study: Study) -> list[DeviceStatus]:
    return [device for device in devices_of(study) if device.holds_work]
