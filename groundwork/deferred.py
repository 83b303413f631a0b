from collections.abc import Callable
from typing import Any

from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.utils.module_loading import import_string


def deferred(view: str) -> Callable[..., HttpResponseBase]:
    """A view whose module is imported at its first request, so that the server starts without pandas and SciPy.

    Middleware sees only what this returns, so marks such as `takes_up_to` go on it, in the list of routes.
    """

    def load_and_answer(request: HttpRequest, **parts: Any) -> HttpResponseBase:
        return import_string(view)(request, **parts)

    return load_and_answer
