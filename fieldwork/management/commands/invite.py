from argparse import ArgumentParser
from typing import Any

from django.db import transaction

from fieldwork.accounts import password_link
from fieldwork.actions.members import add_member, find_or_create_user
from fieldwork.management.studies import find_study
from fieldwork.models import Role
from groundwork.commands import PlainCommand
from groundwork.links import known_address, link_to


class Command(PlainCommand):
    help = "Make an account if needed, and print a link at which its owner sets the password."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username")
        parser.add_argument("--email", default="")
        parser.add_argument("--admin", action="store_true", help="may create studies and manage every study")
        parser.add_argument("--study", help="also add them to this study")
        parser.add_argument("--role", choices=Role.values, default=Role.INTERVIEWER)

    @transaction.atomic
    def handle(
        self, *, username: str, email: str, admin: bool, study: str | None, role: str, **_: Any
    ) -> None:
        user = find_or_create_user(username=username, email=email)
        user.is_superuser |= admin
        user.email = email or user.email
        user.save()
        if study:
            add_member(study=find_study(study), username=username, role=role, by=None)
        self.stdout.write(f"{user.username} can set a password here, once, within a week:")
        self.stdout.write(link_to(password_link(user)))
        if not known_address():
            self.stderr.write(
                "The server has not run yet. If you give it another port, change it in the link.", str
            )
