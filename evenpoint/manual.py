"""The manual's pages, served from the same files as are in `docs`."""

import re
from functools import cache
from typing import NamedTuple

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.safestring import SafeString, mark_safe
from markdown_it import MarkdownIt
from markdown_it.token import Token

from fieldwork.models import Role, User

CONTENTS = {
    "interviewers": "Interviewers",
    "managers": "Managers",
    "online": "Online studies",
    "researchers": "Researchers",
    "administrators": "Administrators",
    "protocol": "Protocol file",
    "commands": "Commands",
    "formats": "Formats",
    "methods": "Methods",
    "benchmarks": "Benchmarks",
}
# Someone with several roles gets the page of the first. Reviewers read what managers do.
PAGE_FOR: dict[str, str] = {
    Role.MANAGER: "managers",
    Role.RESEARCHER: "researchers",
    Role.REVIEWER: "managers",
    Role.INTERVIEWER: "interviewers",
}


class Rendered(NamedTuple):
    html: SafeString
    sections: list[tuple[str, str]]  # each one's anchor and heading


def _anchor_of(heading: str) -> str:
    """As code hosts make it, so that the manual's links work there and here."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def _point_at_our_pages(link: Token) -> None:
    """A link to the source code has no page here, and is left as plain text."""
    address = str(link.attrs["href"])
    file, hash_sign, anchor = address.partition("#")
    name = file.removesuffix(".md")
    if name in CONTENTS:
        link.attrs["href"] = reverse("manual", args=[name]) + hash_sign + anchor
    elif file and "://" not in file:
        del link.attrs["href"]


@cache
def rendered(name: str) -> Rendered:
    markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
    tokens = markdown.parse((settings.MANUAL / f"{name}.md").read_text(encoding="utf-8"))
    sections = []
    for position, token in enumerate(tokens):
        if token.type == "heading_open":
            heading = tokens[position + 1].content
            token.attrs["id"] = _anchor_of(heading)
            if token.tag == "h2":
                sections.append((_anchor_of(heading), heading))
        for child in token.children or []:
            if child.type == "link_open":
                _point_at_our_pages(child)
    return Rendered(mark_safe(markdown.renderer.render(tokens, markdown.options, {})), sections)


@login_not_required
def page(request: HttpRequest, name: str) -> HttpResponse:
    if name not in CONTENTS:
        raise Http404
    context = {"name": name, "title": CONTENTS[name], "contents": CONTENTS, "page": rendered(name)}
    return render(request, "manual.html", context)


@login_not_required
def for_my_role(request: HttpRequest) -> HttpResponse:
    """A study's pages name the role that their reader has there."""
    user = request.user
    if request.GET.get("role") in PAGE_FOR:
        return redirect("manual", PAGE_FOR[request.GET["role"]])
    if not isinstance(user, User):
        return redirect("manual", "interviewers")
    if user.is_superuser:
        return redirect("manual", "administrators")
    roles = set(user.memberships.filter(active=True).values_list("role", flat=True))
    pages = [name for role, name in PAGE_FOR.items() if role in roles]
    return redirect("manual", pages[0] if pages else "interviewers")
