import io
import logging
import platform
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from pathlib import Path
from zoneinfo import ZoneInfo

from django.conf import settings
from django.template.loader import render_to_string
from django.utils import timezone

from groundwork.documents.model import Document
from groundwork.errors import InputError

GETTING_PANGO = {
    "debian": "Install it with: sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 "
    "fonts-noto-core fonts-wqy-microhei",
    "fedora": "Install it with: sudo dnf install pango google-noto-sans-fonts google-noto-sans-arabic-fonts",
    "Darwin": "Install it with: brew install pango\n"
    "If it is still not found, set DYLD_FALLBACK_LIBRARY_PATH to /opt/homebrew/lib.",
    "Windows": "Install MSYS2 from www.msys2.org, and in its shell run: pacman -S mingw-w64-ucrt-x86_64-pango\n"
    r"Then set WEASYPRINT_DLL_DIRECTORIES to C:\msys64\ucrt64\bin.",
}


class NoPangoError(InputError):
    """Whoever writes tables beside a PDF catches this, and keeps them."""

    def __init__(self) -> None:
        super().__init__(f"Any tables are complete, but a PDF needs the Pango library. {_how_to_get_pango()}")


def _how_to_get_pango() -> str:
    systems = [platform.system()]
    with suppress(OSError):
        release = platform.freedesktop_os_release()
        systems += [release["ID"], *release.get("ID_LIKE", "").split()]
    known = (GETTING_PANGO[system] for system in systems if system in GETTING_PANGO)
    return next(known, "Install this system's package named pango.")


def write_document(path: Path, document: Document, zone: ZoneInfo) -> None:
    write_pdf(path, "documents/pdf.html", {"document": document}, zone)


def write_pdf(path: Path, template: str, context: dict[str, object], zone: ZoneInfo) -> None:
    try:
        with redirect_stdout(io.StringIO()):  # it prints advice of its own when it cannot load
            import weasyprint  # noqa: PLC0415 (all but PDFs works without Pango)
    except OSError:
        raise NoPangoError from None

    with timezone.override(zone):
        page = render_to_string(
            template,
            {"made": timezone.now(), "version": settings.VERSION} | context,
        )
    # Nothing in a document may reach the disk or the network.
    fetcher = weasyprint.URLFetcher(allowed_protocols={"data"})
    with _pictures_left_out() as left_out:
        content = weasyprint.HTML(string=page, url_fetcher=fetcher).write_pdf()
    if left_out:
        raise InputError(
            f"{path.name} was not made, as WeasyPrint {weasyprint.__version__} could not draw a chart in it. "
            "Install the versions in Evenpoint's requirements.txt."
        )
    path.write_bytes(content)


@contextmanager
def _pictures_left_out() -> Iterator[list[logging.LogRecord]]:
    """WeasyPrint only logs a picture that it cannot load or draw, and goes on without it."""
    failures = []

    def keep_back(record: logging.LogRecord) -> bool:
        if isinstance(caught := sys.exception(), KeyboardInterrupt):
            raise caught  # WeasyPrint takes even Ctrl-C for a fault of the picture
        is_failure = record.levelno >= logging.ERROR and str(record.msg).startswith("Failed to")
        if is_failure:
            failures.append(record)
        return not is_failure  # it would print the whole picture

    logger = logging.getLogger("weasyprint")
    logger.addFilter(keep_back)
    try:
        yield failures
    finally:
        logger.removeFilter(keep_back)
