"""What forms share: uploads, their size, and showing a user's problems."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from django import forms
from django.conf import settings
from django.contrib import messages
from django.core.files.uploadedfile import UploadedFile
from django.forms import BaseForm
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.utils.http import content_disposition_header

from groundwork.errors import InputError
from groundwork.messages import AS_TYPED, Naming
from groundwork.source import Source

AnyView = TypeVar("AnyView", bound=Callable[..., HttpResponseBase])
# The database refuses an id that is too large for it, and too many in one query.
MOST_DIGITS = 15
MOST_TICKED = 900


class _SeveralFilesInput(forms.FileInput):
    allow_multiple_selected = True


class SeveralFilesField(forms.FileField):
    widget = _SeveralFilesInput

    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        clean_one = super().clean
        return [clean_one(file, initial) for file in data or [None]]


class PlainFloatField(forms.FloatField):
    """Shows 200 as that, and not as 200.0."""

    def prepare_value(self, value: object) -> object:
        return int(value) if isinstance(value, float) and value.is_integer() else value


def takes_up_to(size: int) -> Callable[[AnyView], AnyView]:
    """Set the largest request that a view accepts."""

    def mark(view: AnyView) -> AnyView:
        vars(view)["largest_request"] = size
        return view

    return mark


@contextmanager
def problems_shown(where: BaseForm | HttpRequest, naming: Naming = AS_TYPED) -> Iterator[None]:
    """Turn an InputError into errors on a form, or into messages on the next page."""
    try:
        yield
    except InputError as error:
        for problem in error.sentences(naming):
            if isinstance(where, BaseForm):
                where.add_error(None, problem)
            else:
                messages.error(where, problem)


def require_valid(form: BaseForm) -> None:
    """For a form whose problems are shown on another page than its own."""
    if not form.is_valid():
        of_fields = (f"{field.label}: {error}" for field in form for error in field.errors)
        raise InputError(*map(str, form.non_field_errors()), *of_fields)


def require_confirmation(request: HttpRequest) -> None:
    if request.POST.get("sure") != "on":
        raise InputError("Nothing was changed. Tick the box to confirm.")


def require_typed(request: HttpRequest, word: str, otherwise: str) -> None:
    """For what cannot be undone."""
    if request.POST.get("confirmation", "").strip().lower() != word.lower():
        raise InputError(otherwise)


def posted_for(request: HttpRequest, action: str) -> tuple[Any, Any]:
    """The arguments for one of a page's several forms: none unless its own button was pressed."""
    return (request.POST, request.FILES) if request.POST.get("action") == action else (None, None)


def uploaded(file: UploadedFile, encoding: str = "") -> Source:
    return Source(
        file.name or "The file", file.read(), encoding, memory_to_read_apart=settings.READING_MEMORY
    )


def attachment(content: bytes | str, name: str, content_type: str) -> HttpResponse:
    disposition = content_disposition_header(as_attachment=True, filename=name) or ""
    return HttpResponse(content, content_type=content_type, headers={"Content-Disposition": disposition})


def ticked_ids(request: HttpRequest, name: str) -> list[int]:
    sent = request.POST.getlist(name)
    ids = [int(key) for key in sent if key.isdecimal() and len(key) <= MOST_DIGITS]
    return ids[:MOST_TICKED]
