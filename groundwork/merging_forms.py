"""Forms that edit what is stored, and may be open in two places at once.

A page carries the values that it showed. Only what was changed there is saved, over whatever is stored by then.
"""

import json
from collections.abc import Callable, Sequence
from typing import TypeVar

from django import forms
from django.http import QueryDict

from groundwork.errors import quoted

AnyForm = TypeVar("AnyForm", bound=forms.BaseForm)
SHOWN = "as_shown"  # the name of the hidden input, and of the attribute that fills it


def _shown(posted: QueryDict) -> object:
    try:
        return json.loads(posted.get(SHOWN, "null"))
    except (ValueError, RecursionError):
        return None


def _typed(field: forms.BoundField, posted: QueryDict) -> object:
    value = field.field.widget.value_from_datadict(posted, {}, field.html_name)
    return value.replace("\r\n", "\n") if isinstance(value, str) else value


def merged_form(make: Callable[[QueryDict | None], AnyForm], posted: QueryDict) -> AnyForm:
    """`make` gives the form with what is stored now. A field that was changed in both places gets an error."""
    form = make(None)
    now = {field.name: field.value() for field in form}
    if posted:
        shown = _shown(posted)
        if not isinstance(shown, dict):  # such as from a page of an earlier release
            shown = now
        merged, clashes = _merged(form, posted, shown)
        form = make(merged)
        for name in clashes:
            theirs = "emptied" if now[name] in (None, "") else f"changed to {quoted(now[name])}"
            form.add_error(
                name, f"This was {theirs} elsewhere while you were editing. Save again to use yours."
            )
        for name in shown.keys() - now.keys():
            typed = posted.get(name)
            if typed and typed != str(shown[name]):
                form.add_error(
                    None, f"The box in which you typed {quoted(typed)} was removed elsewhere meanwhile."
                )
    vars(form)[SHOWN] = json.dumps(now)
    return form


def _merged(
    stored: forms.BaseForm, posted: QueryDict, shown: dict[str, object]
) -> tuple[QueryDict, list[str]]:
    """What was posted, with the changes made elsewhere; and the fields that were changed in both places."""
    merged = posted.copy()
    clashes = []
    for field in stored:
        value = _typed(field, posted)
        before = shown.get(field.name)
        theirs = field.value()
        if theirs != before:
            if not field.field.has_changed(before, value):
                value = theirs
            elif field.field.has_changed(theirs, value):
                clashes.append(field.name)
        values = value if isinstance(value, list) else [value]
        # A browser posts nothing for a box that is not ticked.
        merged.setlist(field.html_name, [str(one) for one in values if one is not None and one is not False])
    return merged, clashes


def is_overtaken(rows: forms.BaseFormSet, stored: Sequence[object], posted: QueryDict) -> bool:
    """Rows cannot be matched once they have moved, so a list that has changed since is not merged."""
    vars(rows)[SHOWN] = json.dumps(stored)
    return _shown(posted) not in (None, stored)
