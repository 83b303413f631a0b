"""What every command shares: plain errors, and progress on a terminal."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from tqdm import tqdm

from groundwork.errors import InputError
from groundwork.progress import Progress


class PlainCommand(BaseCommand):
    requires_system_checks = []
    suppressed_base_arguments = {
        "--version", "--verbosity", "--settings", "--pythonpath", "--traceback", "--no-color", "--force-color"
    }  # fmt: skip

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            return super().execute(*args, **options)
        except InputError as error:
            raise CommandError(str(error)) from None
        except OSError as error:
            raise CommandError(f"{error.filename or 'A file'}: {error.strerror or error}.") from None


@contextmanager
def terminal_progress() -> Iterator[Progress]:
    with tqdm(total=100, disable=None, leave=False, bar_format="{percentage:3.0f}% {bar:30} {desc}") as bar:

        def show(share: float, doing: str) -> None:
            bar.set_description_str(doing, refresh=False)
            bar.update(100 * share - bar.n)

        yield show
