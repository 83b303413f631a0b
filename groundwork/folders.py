import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from groundwork.errors import InputError
from groundwork.scratch import removed_if_abandoned


@contextmanager
def all_or_nothing(destination: Path) -> Iterator[Path]:
    """A folder to write in. Its files reach the destination only if the block succeeds."""
    destination = destination.resolve()
    nearest = next(folder for folder in (destination, *destination.parents) if folder.exists())
    if not nearest.is_dir():
        raise InputError(f"{nearest} is a file, so results cannot be written inside it.")
    with (
        tempfile.TemporaryDirectory(dir=nearest, prefix=".evenpoint-") as temporary,
        removed_if_abandoned(Path(temporary)),
    ):
        yield Path(temporary)
        destination.mkdir(parents=True, exist_ok=True)
        written = list(Path(temporary).iterdir())
        for path in written:
            if (destination / path.name).is_dir():
                raise InputError(f"{destination / path.name} is a folder, and a result needs that name.")
        for path in written:
            path.replace(destination / path.name)
