"""Signing in, invitation links, and telling the offline page whose storage to open."""

from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.contrib.auth.backends import ModelBackend
from django.contrib.auth.signals import user_logged_in, user_logged_out
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.dispatch import receiver
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode

from fieldwork.models import User

ACCOUNT_COOKIE = "evenpoint_account"


class Backend(ModelBackend):
    """Stored sessions name this class by its path."""

    def user_can_authenticate(self, user: Any) -> bool:
        return super().user_can_authenticate(user) and (settings.DEMO or not user.is_demo)


class _LinkTokens(PasswordResetTokenGenerator):
    def _make_hash_value(self, user: Any, timestamp: int) -> str:
        """Whoever made a link may have kept it, so it must not open studies that the account joins later."""
        studies = sorted(user.memberships.filter(active=True).values_list("study_id", flat=True))
        return f"{super()._make_hash_value(user, timestamp)}{studies}"


link_tokens = _LinkTokens()


def password_link(user: User) -> str:
    """The path at which a user sets their password. It works once, for a week."""
    token = link_tokens.make_token(user)
    return reverse("password_reset_confirm", args=[urlsafe_base64_encode(str(user.id).encode()), token])


def link_still_works(user: User, link: str) -> bool:
    token = link.rstrip("/").rpartition("/")[2]
    return link_tokens.check_token(user, token)


@receiver(user_logged_in)
def _note_sign_in(request: Any, user: User, **_: object) -> None:
    request.device_account = str(user.key)


@receiver(user_logged_out)
def _note_sign_out(request: Any, **_: object) -> None:
    request.device_account = ""


def account_cookie(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    """The cookie outlives the login, so that interviews go on offline. It grants nothing on the server."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        account = getattr(request, "device_account", None)
        if account:
            secure = settings.SESSION_COOKIE_SECURE
            response.set_cookie(
                ACCOUNT_COOKIE, account, max_age=400 * 24 * 3600, samesite="Lax", secure=secure
            )
        elif account == "":
            response.delete_cookie(ACCOUNT_COOKIE)
        return response

    return middleware
