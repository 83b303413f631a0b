"""Who may open a study's pages."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils import timezone

from fieldwork.models import Role, Study, User
from groundwork.phrases import listed

View = Callable[..., HttpResponseBase]
MANAGERS = (Role.MANAGER,)
STAFF = (Role.MANAGER, Role.RESEARCHER)
READERS = (*STAFF, Role.REVIEWER)


class SignedInRequest(HttpRequest):
    user: User
    study: Study
    role: str


def study_view(roles: tuple[Role, ...]) -> Callable[[View], View]:
    """Passes the study to the view. To anyone outside it, the study does not exist."""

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
            if role == Role.REVIEWER and request.method not in ("GET", "HEAD"):
                raise PermissionDenied("A reviewer can read, but not change anything.")
            request.study = study
            request.role = role
            with timezone.override(study.zone):
                return view(request, study, **parts)

        return checked

    return decorate
