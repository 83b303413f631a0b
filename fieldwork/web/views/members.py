from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from fieldwork.actions.members import add_member, change_member, may_reset_password
from fieldwork.actions.rescue import LARGEST_RESCUE_FILE, load_saved_events
from fieldwork.actions.stock import release_stock
from fieldwork.models import Member, Role, Study, User
from fieldwork.models.studies import CONDUCTING_ROLES
from fieldwork.queries.devices import devices_of
from fieldwork.web.views.access import MANAGERS, SignedInRequest, study_view
from fieldwork.web.views.password_links import links_made, make_links
from groundwork.forms import problems_shown, takes_up_to, uploaded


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
                return make_links(request, study, [user])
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
    context["may_get_a_link"] = [one for one in people if may_reset_password(user=one.user, by=request.user)]
    context["links"] = links_made(request, study)
    return render(request, "fieldwork/members.html", context)


def _ask_before_removing(request: SignedInRequest, leaving: Member) -> HttpResponse:
    held = leaving.study.interviews.filter(conducted_by=leaving.user)
    context = {
        "member": leaving,
        "stock": held.filter(status="drawn").count(),
        "unfinished": held.filter(status="in_progress").count(),
        "codes": leaving.study.sample.filter(assigned_to=leaving).count(),
    }
    return render(request, "fieldwork/remove_member.html", context)


@study_view(MANAGERS, works_in_an_archive=True)
def member(request: SignedInRequest, study: Study, member_id: int) -> HttpResponse:
    found = get_object_or_404(study.members, id=member_id, active=True)
    if request.method != "POST":
        return _ask_before_removing(request, found)
    action = request.POST.get("action")
    role = request.POST.get("role")
    with problems_shown(request):
        if action == "link":
            if not may_reset_password(user=found.user, by=request.user):
                raise PermissionDenied(
                    "They are a manager, or also work in another study. Ask an administrator."
                )
            return make_links(request, study, [found.user])
        if action == "release":
            count = release_stock(
                member=found, device=request.POST.get("device", "").replace("\0", ""), by=request.user
            )
            messages.success(request, f"Released {count} unused interview(s).")
        elif action == "remove" or role in Role.values:
            change_member(member=found, role=None if action == "remove" else role, by=request.user)
            done = "Saved the change to" if found.active else "Removed the access of"
            messages.success(request, f"{done} {found.user.username}.")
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
