"""Read and check the variables in `docs/administrators.md`. No message shows a value, as it may hold a password."""

import difflib
import ipaddress
import math
import os
from contextlib import suppress
from email.utils import parseaddr
from pathlib import Path
from typing import Any
from urllib.parse import SplitResult, urlsplit

import dj_database_url
from django.core.exceptions import ImproperlyConfigured
from kombu.connection import Connection

PREFIX = "EVENPOINT_"
VARIABLES = (
    "EVENPOINT_HOME",
    "EVENPOINT_URL",
    "EVENPOINT_PROXY",
    "DATABASE_URL",
    "CELERY_BROKER_URL",
    "EVENPOINT_FILES",
    "EVENPOINT_SECRET_KEY",
    "EVENPOINT_SECOND_FACTOR",
    "EVENPOINT_SMTP_URL",
    "EVENPOINT_MAIL_FROM",
    "EVENPOINT_LEASE_SECONDS",
    "EVENPOINT_READING_MB",
    "EVENPOINT_BACKUP_FOLDER",
    "EVENPOINT_BACKUP_HOURS",
    "EVENPOINT_BACKUP_KEEP",
)
DATABASE_SCHEMES = ("postgres", "postgresql", "pgsql", "postgis", "sqlite")
# No interviewer, since nothing may stand between one and their work.
SECOND_FACTOR_ROLES = ("administrator", "manager", "researcher", "reviewer")
MAIL_PORTS = {"smtp+tls": 587, "smtps": 465, "smtp": 25}


def unknown_variables() -> list[str]:
    return sorted(
        name
        for name, value in os.environ.items()
        if value and name.upper().startswith(PREFIX) and name not in VARIABLES
    )


def check_spelling() -> None:
    """A name that is like none of ours may be another program's, so `serve` only warns of it."""
    known = {name.removeprefix(PREFIX): name for name in VARIABLES}
    for name in unknown_variables():
        for like in difflib.get_close_matches(name.upper().removeprefix(PREFIX), known, n=1, cutoff=0.7):
            if not os.environ.get(known[like]):
                raise ImproperlyConfigured(f"{name} is not a setting. Did you mean {known[like]}?")


def _split(name: str, url: str) -> SplitResult:
    # A / or # in a password ends the host early, and the rest of the password would pass for something else.
    with suppress(ValueError):
        parts = urlsplit(url)
        if parts.port != 0 and not (parts.netloc and "@" in parts.path + parts.fragment):
            return parts
    raise ImproperlyConfigured(
        f"{name} cannot be read. Its port must be from 1 to 65535, and in a password the signs / ? # [ ] "
        "must be written %2F %3F %23 %5B %5D."
    )


def public_url() -> SplitResult:
    given = os.environ.get("EVENPOINT_URL", "").rstrip("/")
    url = _split("EVENPOINT_URL", given)
    has_more = url.path or any(sign in given for sign in "?#@ ")
    if given and (url.scheme not in ("http", "https") or not url.hostname or has_more):
        raise ImproperlyConfigured("EVENPOINT_URL must be an address such as https://study.example.org.")
    return url


def check_proxy() -> None:
    if (proxy := os.environ.get("EVENPOINT_PROXY")) and proxy != "*":
        try:
            ipaddress.ip_address(proxy)
        except ValueError:
            raise ImproperlyConfigured("EVENPOINT_PROXY must be one IP address, such as 127.0.0.1.") from None


def database() -> dict[str, Any] | None:
    url = os.environ.get("DATABASE_URL")
    if not url:
        return None
    if _split("DATABASE_URL", url).scheme in DATABASE_SCHEMES:
        with suppress(ValueError):
            found: dict[str, Any] = dict(dj_database_url.parse(url))
            if found["NAME"] not in ("", ":memory:") or "service" in found.get("OPTIONS", {}):
                return found
    raise ImproperlyConfigured(
        "DATABASE_URL must look like postgres://user:password@host/name or sqlite:////folder/file."
    )


def broker_url() -> str:
    given = os.environ.get("CELERY_BROKER_URL", "")
    for url in filter(None, given.split(";")):  # Celery takes a list to fall back on
        parts = _split("CELERY_BROKER_URL", url)
        if parts.scheme in ("redis", "rediss") and (parts.path.strip("/") or "0").strip("0123456789"):
            raise ImproperlyConfigured(
                "CELERY_BROKER_URL must end in the number of a Redis database, such as /0."
            )
        if "://" not in url or not _has_transport(url):
            raise ImproperlyConfigured(
                "CELERY_BROKER_URL names no kind of broker that is installed. "
                "It must look like redis://127.0.0.1:6379/0."
            )
    return given


def _has_transport(url: str) -> bool:
    try:
        return bool(Connection(url).transport)  # does not connect
    except Exception:  # each transport fails in its own way without its library
        return False


def smtp_url() -> SplitResult:
    given = os.environ.get("EVENPOINT_SMTP_URL", "")
    url = _split("EVENPOINT_SMTP_URL", given)
    # An option such as ?ssl=true would be ignored, and the password sent unencrypted.
    if given and (url.scheme not in MAIL_PORTS or not url.hostname or url.query):
        raise ImproperlyConfigured(
            "EVENPOINT_SMTP_URL must look like smtp+tls://user:password@host (STARTTLS), smtps://... (TLS) "
            "or smtp://... (unencrypted), with nothing after the host and port."
        )
    return url


def mail_from() -> str:
    sender = os.environ.get("EVENPOINT_MAIL_FROM", "")
    user, _, domain = parseaddr(sender)[1].rpartition("@")
    if sender and not (user and domain and sender.isprintable()):
        raise ImproperlyConfigured("EVENPOINT_MAIL_FROM must be a mail address, such as study@example.org.")
    return sender


def second_factor_roles() -> list[str]:
    named = os.environ.get("EVENPOINT_SECOND_FACTOR", "").lower().replace(",", " ").split()
    roles = {name.removesuffix("s") for name in named}
    if not roles <= set(SECOND_FACTOR_ROLES):
        raise ImproperlyConfigured(
            f"EVENPOINT_SECOND_FACTOR must list roles, from: {', '.join(SECOND_FACTOR_ROLES)}."
        )
    return [role for role in SECOND_FACTOR_ROLES if role in roles]


def positive_number(name: str, default: float, most: int) -> float:
    number = math.nan
    with suppress(ValueError):
        number = float(os.environ.get(name) or default)
    if not 0 < number <= most:
        raise ImproperlyConfigured(f"{name} must be a number above 0 and up to {most}, such as {default}.")
    return number


def folder(name: str) -> Path | None:
    """It need not exist yet."""
    given = os.environ.get(name)
    if not given:
        return None
    path = Path(given)
    for place in (path, *path.parents):
        if os.path.isfile(place):  # noqa: PTH113 (pathlib's raises inside a folder that may not be read)
            raise ImproperlyConfigured(f"{name} must name a folder, but {place} is a file.")
    return path


def backup_folder() -> Path | None:
    """One that cannot be written to shows as a failed backup, since it must not stop interviews."""
    path = folder("EVENPOINT_BACKUP_FOLDER")
    if path and not path.is_absolute():
        raise ImproperlyConfigured("EVENPOINT_BACKUP_FOLDER must be a full path, such as /backups.")
    for name in ("EVENPOINT_BACKUP_HOURS", "EVENPOINT_BACKUP_KEEP"):
        if os.environ.get(name) and not path:
            raise ImproperlyConfigured(
                f"{name} is set, but no backup is made without EVENPOINT_BACKUP_FOLDER."
            )
    return path


def backups_kept() -> int:
    count = positive_number("EVENPOINT_BACKUP_KEEP", 14, most=100_000)
    if count % 1:
        raise ImproperlyConfigured("EVENPOINT_BACKUP_KEEP must be a whole number.")
    return int(count)
