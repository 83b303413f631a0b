from argparse import ArgumentParser
from typing import Any

from fieldwork.actions.second_factor import reset_second_factor
from fieldwork.models import User
from groundwork.commands import PlainCommand
from groundwork.errors import InputError, quoted


class Command(PlainCommand):
    help = "Remove an account's second factor, so that its owner can set up a new one."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username")

    def handle(self, *, username: str, **_: Any) -> None:
        user = User.objects.filter(username__iexact=username).first()
        if not user:
            raise InputError(f"There is no account named {quoted(username)}.")
        reset_second_factor(user=user, by=None)
        self.stdout.write(f"{user.username} has no second factor now.")
