import os
from argparse import ArgumentParser
from typing import Any

from django.conf import settings

from evenpoint.backups.source import describe_database, remember_database
from evenpoint.environment import unknown_variables
from evenpoint.server import COMPANIONS, database_connections_for, serve
from fieldwork.models import User
from groundwork.commands import PlainCommand
from groundwork.database import connections_allowed
from groundwork.errors import InputError

LOOPBACK = ("127.0.0.1", "localhost", "::1")


class Command(PlainCommand):
    help = "Run the web server, two workers and the scheduler."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument("--host", default="127.0.0.1", help="address to listen on (default: loopback)")
        parser.add_argument("--web-only", action="store_true", help="start no worker and no scheduler")

    def handle(self, *, host: str, port: int, web_only: bool, **_: Any) -> None:
        if host not in LOOPBACK and not settings.PUBLIC_URL:
            raise InputError("Set EVENPOINT_URL to the address that users will type, and start again.")
        self.warn_of_settings()
        self.warn_of_few_connections(web_processes=2 if web_only else 1)
        serve(host=host, port=port, companions=() if web_only else COMPANIONS, on_ready=self.greet)

    def warn_of_settings(self) -> None:
        for name in unknown_variables():
            self.stderr.write(f"{name} is not a setting, and is ignored.")
        files = settings.MEDIA_ROOT.absolute()
        if not os.access(next(filter(os.path.exists, (files, *files.parents))), os.W_OK):
            self.stderr.write(
                f"Reports and exports will fail: {files} (EVENPOINT_FILES) cannot be written to."
            )
        is_encrypted = settings.EMAIL_USE_SSL or settings.EMAIL_USE_TLS
        if settings.EMAIL_HOST_PASSWORD and not is_encrypted and settings.EMAIL_HOST not in LOOPBACK:
            self.stderr.write(
                "EVENPOINT_SMTP_URL sends its password unencrypted. Use smtp+tls:// or smtps://."
            )

    def warn_of_few_connections(self, web_processes: int) -> None:
        """A process cannot count the others, but one that is only for the web is seldom alone."""
        allowed, needed = connections_allowed(), database_connections_for(web_processes)
        if allowed and allowed < needed:
            self.stderr.write(
                f"PostgreSQL allows {allowed} connections. Its max_connections must be at least "
                f"{database_connections_for(1)} for one web process, and {database_connections_for(2)} for two, "
                "or requests are refused under load."
            )

    def greet(self, address: str) -> None:
        remember_database()
        self.stdout.write(f"Evenpoint is running at {address}  (Ctrl-C stops it)")
        self.stdout.write(f"Home: {settings.HOME}\nDatabase: {describe_database()}")
        if not User.objects.filter(is_demo=False).exists():
            self.stdout.write("There is no account yet. Make the first with: evenpoint invite NAME --admin")
        self.stdout.flush()
