"""The interviewer's page, which holds no one's data, and the service worker that keeps it offline."""

import hashlib
import json
from functools import cache
from pathlib import Path

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.templatetags.static import static

from fieldwork.own_language import catalogues_for_the_browser
from fieldwork.protocol import packs
from groundwork.release import VERSION

STATIC = Path(__file__).parents[2] / "static"


def _page() -> str:
    added_text = {name: packs.added_text(name) for name in packs.NAMES}
    context = {"added_text": added_text, "own_languages": catalogues_for_the_browser(), "release": VERSION}
    return render_to_string("fieldwork/interview_app.html", context)


@login_not_required
def interview_app(request: HttpRequest) -> HttpResponse:
    return HttpResponse(_page())


@cache
def _worker_source() -> str:
    """It changes with any file it caches, which is what makes browsers fetch a new release."""
    files = sorted(path for path in STATIC.rglob("*") if path.suffix in (".js", ".css", ".svg"))
    digest = hashlib.sha256(b"".join([_page().encode(), *(path.read_bytes() for path in files)]))
    release = {
        "name": digest.hexdigest()[:16],
        "files": [static(p.relative_to(STATIC).as_posix()) for p in files],
    }
    source = (STATIC / "service-worker.js").read_text(encoding="utf-8")
    return f"const RELEASE = {json.dumps(release)};\n{source}"


@login_not_required
def service_worker(request: HttpRequest) -> HttpResponse:
    return HttpResponse(_worker_source(), content_type="text/javascript")
