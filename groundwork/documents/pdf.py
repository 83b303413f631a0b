from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from django.conf import settings
from django.template.loader import render_to_string
from django.utils import timezone

from groundwork.errors import InputError


def write_pdf(path: Path, template: str, context: dict[str, Any], zone: ZoneInfo) -> None:
    try:
        from weasyprint import HTML, URLFetcher  # noqa: PLC0415 (all but PDFs works without Pango)
    except OSError:
        raise InputError(
            "PDFs need the Pango library. On Debian: apt-get install libpango-1.0-0 libpangoft2-1.0-0 "
            "libharfbuzz-subset0 fonts-noto-core fonts-wqy-microhei"
        ) from None

    with timezone.override(zone):
        page = render_to_string(
            template,
            {"made": timezone.now(), "version": settings.VERSION} | context,
        )
    # Nothing in a document may reach the disk or the network.
    HTML(string=page, url_fetcher=URLFetcher(allowed_protocols={"data"})).write_pdf(path)
