"""What every command shares: plain errors, and progress on a terminal."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError
from tqdm import tqdm

from groundwork.errors import InputError
from groundwork.full_disk import is_full_disk
from groundwork.progress import Progress


def full_disk_advice() -> str:
    return f"The disk is full. Make room where the results go and in {settings.HOME}, then try again."


class PlainCommand(BaseCommand):
    requires_system_checks = []
    suppressed_base_arguments = {
        "--version", "--verbosity", "--settings", "--pythonpath", "--traceback", "--no-color", "--force-color"
    }  # fmt: skip

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            return super().execute(*args, **options)
        except Exception as error:
            if is_full_disk(error, settings.HOME):
                raise CommandError(full_disk_advice()) from None
            if isinstance(error, InputError):
                raise CommandError(str(error)) from None
            if isinstance(error, OSError):
                raise CommandError(f"{error.filename or 'A file'}: {error.strerror or error}.") from None
            raise


@contextmanager
def terminal_progress() -> Iterator[Progress]:
    with tqdm(total=100, disable=None, leave=False, bar_format="{percentage:3.0f}% {bar:30} {desc}") as bar:

        def show(share: float, doing: str) -> None:
            bar.set_description_str(doing, refresh=False)
            bar.update(100 * share - bar.n)

        yield show
