"""The `evenpoint` command, which is also `manage.py`."""

import gc
import os
import sys
from contextlib import ExitStack

import django
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line, get_commands, load_command_class
from django.db import OperationalError

from evenpoint import __version__
from evenpoint.home import find_home
from evenpoint.output import protect_output
from evenpoint.upgrading import set_up_database
from groundwork.commands import full_disk_advice
from groundwork.full_disk import is_full_disk
from groundwork.scratch import own_scratch

APPS = ("evenpoint", "fieldwork", "qc", "analysis")
DJANGO_COMMANDS_WITH_DATA = ("createsuperuser", "changepassword", "shell", "axes_reset_username")
# At Python's own 700, looking for garbage takes a tenth of the time of starting, and of a report.
OBJECTS_BETWEEN_COLLECTIONS = 20_000


def main() -> None:
    os.umask(0o077)  # every file may hold health data
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    protect_output()
    os.environ["DJANGO_SETTINGS_MODULE"] = "evenpoint.settings"
    name = sys.argv[1] if len(sys.argv) > 1 else "help"
    if name in ("version", "--version"):
        print(__version__)
        return
    if name == "backup":
        # It must not set up an installation where it finds none, and it signs nothing.
        os.environ["EVENPOINT_SECRET_KEY"] = "unused"

    try:
        django.setup()
        if name in ("help", "--help", "-h") and len(sys.argv) <= 2:
            _list_commands()
            return
        has_data = get_commands().get(name) in APPS or name in DJANGO_COMMANDS_WITH_DATA
        with ExitStack() as stack:
            if has_data and not {"--help", "-h"} & set(sys.argv):
                _use_the_home(stack, may_set_up=name != "backup")
            execute_from_command_line(["evenpoint", *sys.argv[1:]])
    except ImproperlyConfigured as error:
        sys.exit(str(error))
    except (OperationalError, OSError) as error:
        if is_full_disk(error, find_home()):
            sys.exit(full_disk_advice())
        if isinstance(error, OSError):
            sys.exit(f"{error.filename or 'A file'}: {error.strerror or error}.")
        sys.exit(f"The database cannot be used: {error}")
    except KeyboardInterrupt:
        sys.exit("Stopped.")
    except (RuntimeError, ImportError) as error:
        # Ctrl-C while a library is being imported can arrive as the cause of one of these.
        if not isinstance(error.__cause__ or error.__context__, KeyboardInterrupt):
            raise
        sys.exit("Stopped.")


def _use_the_home(stack: ExitStack, *, may_set_up: bool) -> None:
    if may_set_up:
        set_up_database(settings.HOME)
    if may_set_up or settings.SCRATCH.is_dir():
        stack.enter_context(own_scratch(settings.SCRATCH))


def _list_commands() -> None:
    print(f"Evenpoint {__version__}. Use `evenpoint COMMAND --help` for a command's options.\n")
    for name, app in sorted(get_commands().items()):
        if app in APPS:
            print(f"  {name:<16}{load_command_class(app, name).help}")
