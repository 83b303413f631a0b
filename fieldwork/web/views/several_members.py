"""Add many members at once, typed or from a table."""

import re

from django import forms
from django.http import HttpResponse
from django.shortcuts import render

from fieldwork.actions.members import NewMember, add_new_members
from fieldwork.models import Role, Study
from fieldwork.web.forms.files import FileForm
from fieldwork.web.views.access import MANAGERS, SignedInRequest, study_view
from fieldwork.web.views.password_links import make_links
from groundwork.errors import InputError
from groundwork.forms import problems_shown
from groundwork.source import Source
from groundwork.tables.cells import Cells
from groundwork.tables.reader import read_table

MOST_AT_ONCE = 200


class SeveralForm(FileForm):
    lines = forms.CharField(
        label="People, one to a line",
        required=False,
        widget=forms.Textarea({"rows": 12}),
        help_text="A username with no spaces, and then their e-mail address if they have one.",
    )
    file = forms.FileField(
        label="Or a table", required=False, help_text="With username, and optionally email and role."
    )
    role = forms.ChoiceField(
        choices=Role.choices, initial=Role.INTERVIEWER, help_text="Unless the table says another."
    )


def _typed(lines: str, role: str) -> list[NewMember]:
    people = []
    for number, line in enumerate(lines.splitlines(), 1):
        parts = re.findall(r"[^\s,;]+", line)
        if parts:
            email = parts.pop() if len(parts) > 1 and "@" in parts[-1] else ""
            people.append(NewMember(f"Line {number}", " ".join(parts), email, role))
    return people


def read_members(source: Source, role: str) -> list[NewMember]:
    table = read_table(source, ["username", "email", "e-mail", "role"])
    table.require("username")
    cells = Cells(table)
    names = cells.codes("username", required=True)
    emails = cells.text("email" if table.has("email") else "e-mail")
    roles = cells.words("role", {name: name for name in Role.values}, "str").fillna(role)
    if cells.problems:
        raise InputError(*cells.problems)
    rows = zip(table.rows.index, names, emails, roles, strict=True)
    return [NewMember(f"{source.name}, row {row}", *given) for row, *given in rows]


@study_view(MANAGERS, works_in_an_archive=True)
def add(request: SignedInRequest, study: Study) -> HttpResponse:
    form = SeveralForm(request.POST, request.FILES) if request.method == "POST" else SeveralForm()
    if form.is_valid():
        with problems_shown(form):
            file = form.cleaned_data["file"]
            role = form.cleaned_data["role"]
            people = _typed(form.cleaned_data["lines"], role)
            if file:
                people += read_members(file, role)
            if not 0 < len(people) <= MOST_AT_ONCE:
                raise InputError(f"List 1 to {MOST_AT_ONCE} people.")
            return make_links(request, study, add_new_members(study=study, people=people, by=request.user))
    return render(request, "fieldwork/several_members.html", {"form": form})
