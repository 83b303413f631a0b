from collections.abc import Sequence
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.db import transaction

from fieldwork.actions.audit import audit
from fieldwork.actions.stock import release_stock
from fieldwork.audit_events import MemberAdded, MemberRemoved, RoleChanged
from fieldwork.models import Member, Role, Study, User
from groundwork.errors import InputError, quoted


class NewMember(NamedTuple):
    place: str  # where they were listed
    username: str
    email: str
    role: str


def find_or_create_user(*, username: str, email: str = "") -> User:
    """A new account has no password until its owner follows an invitation link."""
    user = User.objects.filter(username__iexact=username).first()
    if user:
        return user
    user = User(username=username, email=email)
    user.set_unusable_password()
    try:
        user.full_clean()
    except ValidationError as error:
        raise InputError(*error.messages) from None
    user.save()
    return user


@transaction.atomic
def add_member(*, study: Study, username: str, role: str, by: User | None, email: str = "") -> Member:
    study.lock()
    user = find_or_create_user(username=username, email=email)
    if study.members.filter(user=user, active=True).exists():
        raise InputError(f"{user.username} is already a member of this study.")
    member, _ = study.members.update_or_create(user=user, defaults={"role": role, "active": True})
    audit(study=study, by=by, event=MemberAdded(username=user.username, role=role))
    return member


@transaction.atomic
def add_new_members(*, study: Study, people: Sequence[NewMember], by: User) -> list[User]:
    """All or none. An existing account is added on its own, as a common name must not let a stranger in."""
    problems = []
    added = []
    for place, username, email, role in people:
        try:
            if User.objects.filter(username__iexact=username).exists():
                raise InputError("someone has this username. If it is theirs, add them on their own.")
            added.append(add_member(study=study, username=username, email=email, role=role, by=by).user)
        except InputError as error:
            problems += [f"{place}, {quoted(username)}: {problem}" for problem in error.problems]
    if problems:
        raise InputError(*problems)
    return added


@transaction.atomic
def change_member(*, member: Member, role: str | None, by: User | None) -> None:
    """Give a member another role, or with None take away their access."""
    study = member.study
    study.lock()
    others = study.members.filter(role=Role.MANAGER, active=True).exclude(id=member.id)
    if member.role == Role.MANAGER and role != Role.MANAGER and not others.exists():
        raise InputError("A study needs a manager. Add another one first.")
    if role is None:
        member.active = False
        audit(study=study, by=by, event=MemberRemoved(username=member.user.username, role=member.role))
    else:
        member.active = True
        member.role = role
        audit(study=study, by=by, event=RoleChanged(username=member.user.username, role=role))
    member.save(update_fields=["role", "active"])
    if not member.may_interview:
        release_stock(member=member, by=by)


def may_reset_password(*, user: User, by: User) -> bool:
    """A link opens the account, so it must give the manager nothing that they do not have already."""
    if by.is_superuser:
        return True
    managed = by.memberships.filter(role=Role.MANAGER, active=True).values("study")
    elsewhere = user.memberships.exclude(study__in=managed)
    is_a_peer = user.has_usable_password() and user.memberships.filter(role=Role.MANAGER).exists()
    return not (user.is_superuser or is_a_peer or elsewhere.exists())
