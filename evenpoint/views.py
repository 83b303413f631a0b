from django.contrib.auth.decorators import login_not_required
from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render

from evenpoint.backups.schedule import backup_standing
from fieldwork.jobs.pulse import worker_is_alive


@login_not_required
def health(request: HttpRequest) -> JsonResponse:
    """200 while interviews can be received, which needs no worker."""
    try:
        answer: dict[str, object] = {"database": True, "worker": worker_is_alive()}
        backups = backup_standing()
        if backups:
            answer["backup"] = {"ok": backups.is_ok, "last_good": backups.last_good and backups.last_good.at}
        return JsonResponse(answer)
    except DatabaseError:
        return JsonResponse({"database": False, "worker": False}, status=503)


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    explanation = "The page was open too long, or cookies are blocked. Go back, reload it and try again."
    return render(request, "403.html", {"exception": explanation}, status=403)
