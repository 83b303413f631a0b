"""Keeps a login away from the pages until its second factor has been given.

Whatever needs no login is left alone, and that includes the interviewer's page and all that a device sends.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.deprecation import MiddlewareMixin

from fieldwork.actions.second_factor import is_required_of
from fieldwork.models import User

AnyView = TypeVar("AnyView", bound=Callable[..., Any])
GIVEN = "second_factor"  # in the session. It names the one that was given, so a reset ends it


def needs_no_second_factor(view: AnyView) -> AnyView:
    vars(view)["needs_second_factor"] = False
    return view


def mark_as_given(request: HttpRequest, user: User) -> None:
    request.session.cycle_key()
    request.session[GIVEN] = str(user.second_factor_since)


class SecondFactorGate(MiddlewareMixin):
    def process_view(self, request: HttpRequest, view: object, *_: object) -> HttpResponse | None:
        if not (getattr(view, "login_required", True) and getattr(view, "needs_second_factor", True)):
            return None
        user = request.user
        assert isinstance(user, User)  # the login has been checked by now
        if not user.second_factor_since:
            if is_required_of(user):
                return redirect_to_login(request.get_full_path(), reverse("set_up_second_factor"))
        elif request.session.get(GIVEN) != str(user.second_factor_since):
            return redirect_to_login(request.get_full_path(), reverse("give_second_factor"))
        return None
