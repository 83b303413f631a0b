"""A second factor: codes from an authenticator app, and recovery codes for when it is lost. django-otp checks them."""

from django.conf import settings
from django.db import transaction
from django.utils import timezone
from django_otp.plugins.otp_static.models import StaticDevice, StaticToken
from django_otp.plugins.otp_totp.models import TOTPDevice

from fieldwork.actions.audit import audit
from fieldwork.audit_events import SecondFactorReset
from fieldwork.models import User
from groundwork.errors import InputError

RECOVERY_CODES = 10
DIGITS_FROM_THE_APP = 6


def is_required_of(user: User) -> bool:
    """By their role in any study."""
    required = settings.SECOND_FACTOR_ROLES
    if not required:
        return False
    if user.is_superuser:  # who acts as a manager of every study
        return "administrator" in required or "manager" in required
    return user.memberships.filter(active=True, role__in=required).exists()


def app_to_set_up(user: User) -> TOTPDevice:
    """The same until it is confirmed, so that a reload does not outdate what was scanned."""
    with transaction.atomic():
        User.objects.select_for_update().get(id=user.id)
        return TOTPDevice.objects.get_or_create(user=user, defaults={"name": "app", "confirmed": False})[0]


def _as_typed(code: str) -> str:
    """Without spaces or hyphens, and with Western digits whatever the keyboard."""
    kept = [sign for sign in code.lower() if sign.isalnum()]
    return "".join(str(int(sign)) if sign.isdecimal() else sign for sign in kept)


def check_code(user: User, typed: str) -> None:
    """Each code works once, and each wrong one doubles the wait before the next try."""
    code = _as_typed(typed)
    kind = TOTPDevice if len(code) == DIGITS_FROM_THE_APP else StaticDevice
    with transaction.atomic():  # it ends before any error is raised, so a wrong try is counted
        device = kind.objects.select_for_update().filter(user=user).first()
        may_try = not device or device.verify_is_allowed()[0]
        is_right = device and device.verify_token(code)
    if not may_try:
        raise InputError("That was too soon after a wrong code. Wait a little, then try again.")
    if not is_right:
        raise InputError(
            "That code is wrong, or has been used. Try the next, and check the time on your phone."
        )


def confirm_app(user: User, typed: str) -> None:
    check_code(user, typed)
    with transaction.atomic():
        TOTPDevice.objects.filter(user=user).update(confirmed=True)
        renew_recovery_codes(user)
        user.second_factor_since = timezone.now()
        user.save(update_fields=["second_factor_since"])


@transaction.atomic
def renew_recovery_codes(user: User) -> None:
    StaticDevice.objects.filter(user=user).delete()
    device = StaticDevice.objects.create(user=user, name="recovery")
    for _ in range(RECOVERY_CODES):
        device.token_set.create(token=StaticToken.random_token())


def recovery_codes(user: User) -> list[str]:
    """Those that are left."""
    return list(StaticToken.objects.filter(device__user=user).order_by("id").values_list("token", flat=True))


@transaction.atomic
def reset_second_factor(*, user: User, by: User | None) -> None:
    TOTPDevice.objects.filter(user=user).delete()
    StaticDevice.objects.filter(user=user).delete()
    user.second_factor_since = None
    user.save(update_fields=["second_factor_since"])
    for member in user.memberships.filter(active=True).select_related("study"):
        audit(study=member.study, by=by, event=SecondFactorReset(username=user.username))
