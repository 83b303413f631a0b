"""A bare Django view that bulk-inserts a batch, on the same server and database. `load` compares with it."""

import json
import sys

from django.conf import settings
from django.http import HttpRequest, JsonResponse

from benchmarks.measuring import set_up_django

set_up_django()

from django.urls import path  # noqa: E402

from evenpoint.server import serve  # noqa: E402
from fieldwork.models import LoggedEvent  # noqa: E402


def insert(request: HttpRequest, interview_id: int) -> JsonResponse:
    events = json.loads(request.body)["events"]
    LoggedEvent.objects.bulk_create(LoggedEvent(interview_id=interview_id, **event) for event in events)
    return JsonResponse({})


urlpatterns = [path("bare/<int:interview_id>", insert)]

if __name__ == "__main__":
    settings.ROOT_URLCONF, settings.MIDDLEWARE = __name__, []  # no login, CSRF or anything else
    serve(host="127.0.0.1", port=int(sys.argv[1]), companions=(), on_ready=lambda _: None)
