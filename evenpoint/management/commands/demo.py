import secrets
from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.db import transaction

from evenpoint.server import serve
from fieldwork.actions.simulate import simulate_interviews
from fieldwork.actions.studies import create_study
from fieldwork.models import Member, Role, Study, User
from fieldwork.protocol.files import example
from fieldwork.protocol.schema import Quota
from groundwork.commands import PlainCommand, terminal_progress
from groundwork.errors import InputError

QUOTAS = (
    Quota(name="Women", target=200, sex="female"),
    Quota(name="Men", target=200, sex="male"),
    Quota(name="18 to 39", target=140, age_min=18, age_max=39),
    Quota(name="40 to 64", target=160, age_min=40, age_max=64),
    Quota(name="65 and over", target=100, age_min=65),
)


class Command(PlainCommand):
    help = "Make a simulated study with a login for each role, and serve it."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, default=8000)

    def handle(self, *, port: int, **_: Any) -> None:
        names = [f"demo-{role}" for role in Role.values]
        in_use = Study.objects.filter(slug="demo", simulated=False) or User.objects.filter(
            username__in=names, is_demo=False
        )
        if settings.PUBLIC_URL or in_use:
            raise InputError("This is a real installation. Run the demo with another EVENPOINT_HOME.")
        study = Study.objects.filter(slug="demo").first() or self._simulated_study()
        password = secrets.token_hex(4)
        for name, role in zip(names, Role.values, strict=True):
            user = User.objects.get_or_create(username=name, is_demo=True)[0]
            user.set_password(password)
            user.save()
            Member.objects.update_or_create(study=study, user=user, defaults={"role": role, "active": True})

        def greet(address: str) -> None:
            self.stdout.write(f"\nThe demo is running at {address}  (Ctrl-C stops it)\n\n")
            for name in names:
                self.stdout.write(f"  {name:<18} password: {password}")
            self.stdout.flush()

        settings.DEMO = True
        serve(host="127.0.0.1", port=port, companions=("worker", "scheduler"), on_ready=greet)

    def _simulated_study(self) -> Study:
        protocol = example("standard").model_copy(update={"target": 400, "quotas": QUOTAS})
        with transaction.atomic(), terminal_progress() as progress:
            study = create_study(slug="demo", title="Demo study", protocol=protocol, by=None)
            simulate_interviews(
                study=study, interviews=240, interviewers=10, seed=1, by=None, progress=progress
            )
        return study
