"""Whole addresses, for links that are mailed or passed on."""

from django.conf import settings
from django.http import HttpRequest

DEFAULT_ADDRESS = "http://127.0.0.1:8000"


def link_to(path: str, request: HttpRequest | None = None) -> str:
    """A request is trusted only without EVENPOINT_URL, since a proxy's Host header drops the port."""
    if request and not settings.PUBLIC_URL:
        return request.build_absolute_uri(path)
    return (known_address() or DEFAULT_ADDRESS) + path


def known_address() -> str:
    """Empty if none is set and the server has never run."""
    if settings.PUBLIC_URL or not settings.ADDRESS_FILE.exists():
        return settings.PUBLIC_URL
    return settings.ADDRESS_FILE.read_text(encoding="utf-8")


def write_address_file(host: str, port: int) -> None:
    """Commands and workers have no other way to know where the server listens."""
    own = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
    settings.ADDRESS_FILE.write_text(settings.PUBLIC_URL or own, encoding="utf-8")
