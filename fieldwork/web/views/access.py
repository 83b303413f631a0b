"""Who may open a study's pages."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils import timezone

from fieldwork.actions.audit import IS_ARCHIVED
from fieldwork.models import Role, Study, User
from groundwork.phrases import listed

View = Callable[..., HttpResponseBase]
MANAGERS = (Role.MANAGER,)
STAFF = (Role.MANAGER, Role.RESEARCHER)
READERS = (*STAFF, Role.REVIEWER)
EVERY_MEMBER = tuple(Role)


class SignedInRequest(HttpRequest):
    user: User
    study: Study
    role: str


def only_for(request: SignedInRequest, role: Role) -> None:
    """For a form on a page that others may read."""
    if request.role != role:
        raise PermissionDenied(f"Only the study's {role}s can do this.")


def study_view(roles: tuple[Role, ...], *, works_in_an_archive: bool = False) -> Callable[[View], View]:
    """Passes the study to the view. To anyone outside it, the study does not exist.

    An archived study takes no form, unless `works_in_an_archive`. Such a form is marked `data-in-archive` on its page.
    """

    def decorate(view: View) -> View:
        @wraps(view)
        def checked(request: SignedInRequest, slug: str, **parts: Any) -> HttpResponseBase:
            study = get_object_or_404(Study, slug=slug)
            own_roles = study.members.filter(user=request.user, active=True).values_list("role", flat=True)
            role = Role.MANAGER if request.user.is_superuser else own_roles.first()
            if not role:
                raise Http404
            if role not in roles:
                raise PermissionDenied(f"This page is for the study's {listed(f'{r}s' for r in roles)}.")
            is_reading = request.method in ("GET", "HEAD")
            if role == Role.REVIEWER and not is_reading:
                raise PermissionDenied("A reviewer can read, but not change anything.")
            if study.is_archived and not (is_reading or works_in_an_archive):
                raise PermissionDenied(IS_ARCHIVED)
            request.study = study
            request.role = role
            with timezone.override(study.zone):
                return view(request, study, **parts)

        return checked

    return decorate
