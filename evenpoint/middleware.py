from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.utils.deprecation import MiddlewareMixin

from groundwork.source import MEGABYTE

Handler = Callable[[HttpRequest], HttpResponse]
CONTENT_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; "
    "worker-src 'self'; manifest-src 'self'; frame-src 'self'; form-action 'self'; base-uri 'none'"
)


def content_policy(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        framed_by = "self" if response.get("X-Frame-Options") == "SAMEORIGIN" else "none"
        response["Content-Security-Policy"] = f"{CONTENT_POLICY}; frame-ancestors '{framed_by}'"
        # On a shared tablet, Back must not show the last user's pages.
        response.setdefault("Cache-Control", "no-store")
        return response

    return middleware


class RequestSizeLimit(MiddlewareMixin):
    """Refuse by the declared length, before the body is parsed. Views that take files set their own limit."""

    def process_view(self, request: HttpRequest, view: object, *_: object) -> HttpResponse | None:
        limit = getattr(view, "largest_request", settings.DATA_UPLOAD_MAX_MEMORY_SIZE)
        declared = str(request.META.get("CONTENT_LENGTH") or 0)
        if declared.isdecimal() and int(declared) <= limit:
            return None
        message = f"This is too large to send. The limit here is {limit / MEGABYTE:.0f} MB."
        return HttpResponse(message, status=413, content_type="text/plain")
