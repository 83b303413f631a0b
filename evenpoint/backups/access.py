"""A restore over an installation must not quietly let anyone back in."""

from collections.abc import Iterator
from contextlib import contextmanager

from fieldwork.actions.members import change_member
from fieldwork.models import Member, User
from groundwork.errors import InputError
from groundwork.phrases import listed


@contextmanager
def removals_kept(notes: list[str]) -> Iterator[None]:
    """Passwords go back with the rest, since a restore may be the remedy for a stolen account. `notes` says whose."""
    removed = list(Member.objects.filter(active=False).values_list("study__slug", "study__seed", "user__key"))
    logins = set(User.objects.values_list("key", "password", "second_factor_since"))
    yield
    for slug, seed, key in removed:
        for member in Member.objects.filter(study__slug=slug, study__seed=seed, user__key=key, active=True):
            try:
                change_member(member=member, role=None, by=None)
            except InputError:
                notes.append(
                    f"{member.user.username} had been removed from {slug}, and is its only manager again."
                )

    known = User.objects.filter(key__in=[key for key, _, _ in logins]).order_by("username")
    changed = [
        user.username for user in known if (user.key, user.password, user.second_factor_since) not in logins
    ]
    if changed:
        notes.append(f"The password or second factor is again as in the backup for: {listed(changed)}.")
