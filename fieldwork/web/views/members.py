from collections.abc import Sequence
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from fieldwork.accounts import password_link
from fieldwork.actions.audit import audit
from fieldwork.actions.members import add_member, change_member, may_reset_password
from fieldwork.actions.rescue import LARGEST_RESCUE_FILE, load_saved_events
from fieldwork.actions.stock import release_stock
from fieldwork.audit_events import PasswordLinkMade
from fieldwork.models import Role, Study, User
from fieldwork.models.studies import CONDUCTING_ROLES
from fieldwork.queries.devices import devices_of
from fieldwork.web.views.access import MANAGERS, SignedInRequest, study_view
from groundwork.forms import problems_shown, takes_up_to, uploaded
from groundwork.links import link_to
from groundwork.mail import mail


class MemberForm(forms.Form):
    username = forms.CharField(
        max_length=150,
        help_text="No spaces. Reports name the interviewer by it.",
    )
    email = forms.EmailField(
        required=False, max_length=254, help_text="For the invitation and password resets."
    )
    role = forms.ChoiceField(choices=Role.choices, initial=Role.INTERVIEWER)
    has_account = forms.BooleanField(label="They already sign in here with this username", required=False)

    def clean(self) -> None:
        """A common name must not let someone from another study in."""
        given = self.cleaned_data
        user = User.objects.filter(username__iexact=given.get("username", "")).first()
        is_meant = given.pop("has_account")
        is_another = (
            user and user.email and given.get("email") and user.email.lower() != given["email"].lower()
        )
        if user and (is_another or not is_meant):
            self.add_error("username", "Someone has this username. If it is theirs, tick the box below.")
        elif is_meant and not user:
            self.add_error("username", "There is no such account.")


class MemberField(forms.ModelChoiceField):
    def label_from_instance(self, member: Any) -> str:
        return member.user.username


class RescueForm(forms.Form):
    file = forms.FileField(label="File saved on the device")

    def __init__(self, study: Study, *posted: Any) -> None:
        super().__init__(*posted)
        self.fields["owner"] = MemberField(
            study.members.filter(role__in=CONDUCTING_ROLES).select_related("user").order_by("user__username"),
            label="Interviewer",
            required=False,
            empty_label="As the file says",
            help_text="Only needed if a restore lost their account, and it was made again.",
        )


@study_view(MANAGERS, works_in_an_archive=True)
def members(request: SignedInRequest, study: Study) -> HttpResponse:
    form = MemberForm(request.POST or None)
    if form.is_valid():
        with problems_shown(form):
            user = add_member(study=study, by=request.user, **form.cleaned_data).user
            if not user.has_usable_password() and may_reset_password(user=user, by=request.user):
                return show_links(request, study, [user])
            messages.success(request, f"{user.username} has an account already, and can now open this study.")
            return redirect("members", study.slug)
    counts = study.interviews.values("conducted_by").annotate(
        stock=Count("id", filter=Q(status="drawn")),
        complete=Count("id", filter=Q(status="complete", training=False)),
    )
    by_user = {row["conducted_by"]: row for row in counts}
    people = study.members.filter(active=True).select_related("user").order_by("role", "user__username")
    rows = [(member, by_user.get(member.user_id, {"stock": 0, "complete": 0})) for member in people]
    context = {"form": form, "rows": rows, "roles": Role.choices, "devices": devices_of(study)}
    return render(request, "fieldwork/members.html", context)


def show_links(request: SignedInRequest, study: Study, users: Sequence[User]) -> HttpResponse:
    rows = []
    mail_works = True
    for user in users:
        link = link_to(password_link(user), request)
        audit(study=study, by=request.user, event=PasswordLinkMade(username=user.username))
        body = f"Your username is {user.username}. Choose your password within a week at:\n\n{link}\n"
        mailed = mail_works and mail(
            to=user.email, subject=f"Your Evenpoint account for {study.title}", body=body
        )
        mail_works &= mailed or not user.email  # each failure takes a long wait
        rows.append({"person": user, "link": link, "mailed": mailed})
    return render(request, "fieldwork/password_link.html", {"rows": rows})


@study_view(MANAGERS, works_in_an_archive=True)
@require_POST
def member(request: SignedInRequest, study: Study, member_id: int) -> HttpResponse:
    found = get_object_or_404(study.members, id=member_id, active=True)
    action = request.POST.get("action")
    role = request.POST.get("role")
    with problems_shown(request):
        if action == "link":
            if not may_reset_password(user=found.user, by=request.user):
                raise PermissionDenied(
                    "They are a manager, or also work in another study. Ask an administrator."
                )
            return show_links(request, study, [found.user])
        if action == "release":
            count = release_stock(
                member=found, device=request.POST.get("device", "").replace("\0", ""), by=request.user
            )
            messages.success(request, f"Released {count} unused interview(s).")
        elif action == "remove" or role in Role.values:
            change_member(member=found, role=None if action == "remove" else role, by=request.user)
            messages.success(request, f"Saved the change to {found.user.username}.")
            if found.user == request.user:
                return redirect("home")
    return redirect("members", study.slug)


@takes_up_to(LARGEST_RESCUE_FILE)
@study_view(MANAGERS, works_in_an_archive=True)
def load_events(request: SignedInRequest, study: Study) -> HttpResponse:
    form = RescueForm(study, request.POST, request.FILES) if request.method == "POST" else RescueForm(study)
    if form.is_valid():
        with problems_shown(form):
            source = uploaded(form.cleaned_data["file"])
            owner = form.cleaned_data["owner"]
            outcome = load_saved_events(study=study, source=source, owner=owner, by=request.user)
            messages.success(request, f"Loaded {outcome}")
            return redirect("interviews", study.slug)
    return render(request, "fieldwork/load_events.html", {"form": form})
