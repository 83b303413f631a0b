from datetime import timedelta

from django.conf import settings
from django.contrib.auth import views
from django.contrib.auth.forms import PasswordResetForm
from django.core.cache import cache
from django.http import HttpResponse, HttpResponseRedirect
from django.template.loader import render_to_string
from django.urls import reverse_lazy

from fieldwork.accounts import link_tokens, password_link
from fieldwork.models import User
from groundwork.links import link_to
from groundwork.mail import mail

BETWEEN_RESET_MAILS = timedelta(minutes=5)


class AskForReset(views.PasswordResetView):
    template_name = "registration/ask_for_reset.html"

    def get_context_data(self, **context: object) -> dict[str, object]:
        return super().get_context_data(**context) | {"sends_mail": settings.SENDS_MAIL}

    def form_valid(self, form: PasswordResetForm) -> HttpResponse:
        """Django's own mail leaves out whoever is invited and has no password yet."""
        address = form.cleaned_data["email"]
        key = f"reset:{address.lower().encode().hex()[:200]}"
        if settings.SENDS_MAIL and cache.add(key, True, BETWEEN_RESET_MAILS.total_seconds()):
            for user in User.objects.filter(email__iexact=address, is_active=True):
                context = {"user": user, "link": link_to(password_link(user), self.request)}
                body = render_to_string("registration/reset_mail.txt", context)
                mail(to=user.email, subject="Choose your Evenpoint password", body=body)
        return HttpResponseRedirect(self.get_success_url())


class ChoosePassword(views.PasswordResetConfirmView):
    token_generator = link_tokens
    template_name = "registration/choose_password.html"
    post_reset_login = True
    post_reset_login_backend = "fieldwork.accounts.Backend"
    success_url = reverse_lazy("home")


class ChangePassword(views.PasswordChangeView):
    template_name = "registration/change_password.html"
    success_url = reverse_lazy("home")
