"""Set up, give, look after and reset a second factor."""

from base64 import b32encode

import segno
from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import url_has_allowed_host_and_scheme

from fieldwork.actions import second_factor
from fieldwork.models import User
from fieldwork.web.second_factor_gate import mark_as_given, needs_no_second_factor
from fieldwork.web.views.access import SignedInRequest
from groundwork.forms import problems_shown

SHOWS_CODES = "shows_recovery_codes"  # in the session, until the user says that they have kept them
FEW_RECOVERY_CODES = 3


class CodeForm(forms.Form):
    code = forms.CharField(
        max_length=40,
        widget=forms.TextInput(
            {"autocomplete": "one-time-code", "autocapitalize": "none", "data-confirms": ""}
        ),
    )


def _onwards(request: SignedInRequest) -> HttpResponse:
    wanted = request.GET.get("next", "")
    is_ours = wanted.startswith("/") and url_has_allowed_host_and_scheme(wanted, None)
    return redirect(wanted if is_ours else "home")


@needs_no_second_factor
def set_up(request: SignedInRequest) -> HttpResponse:
    user = request.user
    if user.second_factor_since:
        return redirect("account")
    app = second_factor.app_to_set_up(user)
    form = CodeForm(request.POST or None)
    if form.is_valid():
        with problems_shown(form):
            second_factor.confirm_app(user, form.cleaned_data["code"])
            mark_as_given(request, user)
            request.session[SHOWS_CODES] = True
            return redirect("account")
    context = {
        "form": form,
        "picture": segno.make(app.config_url).svg_data_uri(scale=5, light="#fff"),
        "key": b32encode(app.bin_key).decode(),
        "is_required": second_factor.is_required_of(user),
    }
    return render(request, "registration/set_up_second_factor.html", context)


@needs_no_second_factor
def give(request: SignedInRequest) -> HttpResponse:
    user = request.user
    if not user.second_factor_since:
        return _onwards(request)
    form = CodeForm(request.POST or None)
    if form.is_valid():
        with problems_shown(form):
            second_factor.check_code(user, form.cleaned_data["code"])
            mark_as_given(request, user)
            if len(second_factor.recovery_codes(user)) <= FEW_RECOVERY_CODES:
                messages.warning(request, "You have few recovery codes left. Make new ones under your name.")
            return _onwards(request)
    return render(request, "registration/give_second_factor.html", {"form": form})


def account(request: SignedInRequest) -> HttpResponse:
    user = request.user
    action = request.POST.get("action")
    if action == "kept":
        request.session.pop(SHOWS_CODES, None)
        return redirect("home")
    form = CodeForm(request.POST or None)
    if user.second_factor_since and form.is_valid():
        with problems_shown(form):
            second_factor.check_code(user, form.cleaned_data["code"])
            if action == "remove":
                second_factor.reset_second_factor(user=user, by=user)
            else:
                second_factor.renew_recovery_codes(user)
                request.session[SHOWS_CODES] = True
            return redirect("account")
    codes = second_factor.recovery_codes(user)
    context = {"form": form, "codes": codes, "shows_codes": codes and request.session.get(SHOWS_CODES)}
    return render(request, "registration/account.html", context)


def everyones(request: SignedInRequest) -> HttpResponse:
    if not request.user.is_superuser:
        raise PermissionDenied("This page is for administrators.")
    with_one = User.objects.exclude(second_factor_since=None).order_by("username")
    if "username" in request.POST:
        user = get_object_or_404(User, username=request.POST["username"].replace("\0", ""))
        second_factor.reset_second_factor(user=user, by=request.user)
        messages.success(
            request, f"{user.username} can now sign in with their password, and set up a new one."
        )
        return redirect("second_factors")
    return render(request, "registration/second_factors.html", {"people": with_one})
