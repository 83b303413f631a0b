"""Make members' password links, and show them to the manager who asked."""

from collections.abc import Sequence

from django.http import HttpResponse
from django.shortcuts import redirect, render

from fieldwork.accounts import link_still_works, password_link
from fieldwork.actions.audit import audit
from fieldwork.audit_events import PasswordLinkMade
from fieldwork.models import Study, User
from fieldwork.web.views.access import MANAGERS, SignedInRequest, study_view
from groundwork.links import link_to
from groundwork.mail import mail


def links_made(request: SignedInRequest, study: Study) -> list[dict[str, object]]:
    """Those that this login made and that still work, the newest first."""
    rows = []
    kept = request.session.get(_session_key(study), [])
    people = User.objects.in_bulk([made["user"] for made in kept])
    for made in kept:
        person = people.get(made["user"])
        if person and link_still_works(person, made["link"]):
            rows.append(made | {"person": person})
    return rows


def _session_key(study: Study) -> str:
    return f"password links {study.id}"


def make_links(request: SignedInRequest, study: Study, users: Sequence[User]) -> HttpResponse:
    new = []
    mail_works = True
    for user in users:
        link = link_to(password_link(user), request)
        audit(study=study, by=request.user, event=PasswordLinkMade(username=user.username))
        body = f"Your username is {user.username}. Choose your password within a week at:\n\n{link}\n"
        mailed = mail_works and mail(
            to=user.email, subject=f"Your Evenpoint account for {study.title}", body=body
        )
        mail_works &= mailed or not user.email  # each failure takes a long wait
        new.append({"user": user.id, "link": link, "mailed": mailed})
    renewed = {user.id for user in users}
    earlier = [made for made in request.session.get(_session_key(study), []) if made["user"] not in renewed]
    request.session[_session_key(study)] = new + earlier
    return redirect("password_links", study.slug)


@study_view(MANAGERS)
def show(request: SignedInRequest, study: Study) -> HttpResponse:
    return render(request, "fieldwork/password_link.html", {"rows": links_made(request, study)})
