"""What the lists of arms, of questions and of quotas share."""

from typing import Any

from django import forms

from fieldwork.protocol.texts import Content


class NamedRows(forms.BaseFormSet):
    """Each row's `name` is its key in the data and in the wording, so no two may share one."""

    def clean(self) -> None:
        names = set()
        for row in self.forms:
            name = row.cleaned_data.get("name")
            if not name or row.cleaned_data.get("DELETE"):
                continue
            if name in names:
                row.add_error("name", f"Another already has the name {name}.")
            names.add(name)


def filled_rows(rows: Any) -> list[Content]:
    """Those of a list that stay, each without its empty fields."""
    kept = [row.cleaned_data for row in rows if row.cleaned_data and row not in rows.deleted_forms]
    return [
        {key: given for key, given in row.items() if given not in (None, "") and key != "DELETE"}
        for row in kept
    ]
