import sys

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string

from evenpoint.backups.schedule import backup_standing
from fieldwork.jobs.pulse import worker_is_alive
from groundwork.full_disk import NEARLY_FULL, free_bytes, is_full_disk


def disk_is_nearly_full() -> bool:
    return any(free_bytes(place) < NEARLY_FULL for place in (settings.HOME, settings.MEDIA_ROOT))


@login_not_required
def health(request: HttpRequest) -> JsonResponse:
    """200 while interviews can be received, which needs no worker."""
    try:
        answer: dict[str, object] = {"database": True, "worker": worker_is_alive()}
        backups = backup_standing()
        if backups:
            answer["backup"] = {"ok": backups.is_ok, "last_good": backups.last_good and backups.last_good.at}
    except DatabaseError:
        answer = {"database": False, "worker": False}
    if disk_is_nearly_full():
        answer["disk_full"] = True
    return JsonResponse(answer, status=200 if answer["database"] else 503)


def server_error(request: HttpRequest) -> HttpResponse:
    if is_full_disk(sys.exception(), settings.HOME):
        return HttpResponse(render_to_string("full_disk.html"), status=507)
    return HttpResponse(render_to_string("500.html"), status=500)


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    explanation = "The page was open too long, or cookies are blocked. Go back, reload it and try again."
    return render(request, "403.html", {"exception": explanation}, status=403)
