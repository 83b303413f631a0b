from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from django.core.files import File

from fieldwork.models import Job, JobFile


@contextmanager
def stored_files(job: Job, contents: Mapping[str, "File[Any]"]) -> Iterator[list[JobFile]]:
    """Copied before any transaction, as that takes long. A file goes again unless the caller saves its row."""
    files: list[JobFile] = []
    try:
        for name, content in contents.items():
            file = JobFile(job=job, name=name, size=content.size)
            file.content.save(name, content, save=False)
            files.append(file)
        yield files
    except BaseException:
        for file in files:
            file.pk = None  # rolled back
        raise
    finally:
        for file in files:
            if file.pk is None:
                file.content.delete(save=False)
