import secrets
from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.db.models import Q

from evenpoint.server import COMPANIONS, serve
from fieldwork.models import Role, Study, User
from fieldwork.web.entry import entry_path
from groundwork.commands import PlainCommand, terminal_progress
from groundwork.errors import InputError
from groundwork.links import link_to


class Command(PlainCommand):
    help = "Make two simulated studies with a login for each role, and serve them."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, default=8000)

    def handle(self, *, port: int, **_: Any) -> None:
        from evenpoint.demo import LOGINS, ONLINE_DEMO, demo_member, make_demo_study, make_online_demo

        in_use = Study.objects.filter(slug__in=["demo", ONLINE_DEMO], simulated=False) or User.objects.filter(
            Q(username__in=LOGINS) | Q(username__startswith="sim-"), is_demo=False
        )
        if settings.PUBLIC_URL or in_use:
            raise InputError("This is a real installation. Run the demo with another EVENPOINT_HOME.")
        with terminal_progress() as progress:
            study = Study.objects.filter(slug="demo").first() or make_demo_study(progress)
        with terminal_progress() as progress:
            online = Study.objects.filter(slug=ONLINE_DEMO).first() or make_online_demo(progress)
        password = secrets.token_hex(4)
        for name, role in LOGINS.items():
            user = demo_member(study, name, role).user
            user.set_password(password)
            user.save()
            if role != Role.INTERVIEWER:
                demo_member(online, name, role)

        def greet(address: str) -> None:
            self.stdout.write(f"\nThe demo is running at {address}  (Ctrl-C stops it)\n\n")
            for name in LOGINS:
                self.stdout.write(f"  {name:<18} password: {password}")
            self.stdout.write(
                f"\nTry it as an online respondent, with no login: {link_to(entry_path(online))}"
            )
            self.stdout.flush()

        settings.DEMO = True
        serve(host="127.0.0.1", port=port, companions=COMPANIONS, on_ready=greet)
