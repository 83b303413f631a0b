"""What a kind of job declares. Each app lists its kinds in `job_kinds.py`, and the rest follows from there."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from enum import Flag, StrEnum, auto
from functools import cache
from typing import Any

from groundwork.declarations import declared_by_apps


class Holds(Flag):
    """The personal data that a job can hold, and what a withdrawal does about it. Join several with `|`."""

    # Totals, estimates or a design. The job is left alone.
    NO_PERSONAL_DATA = 0
    # Something of single interviews. Its files go if the interview is older than they are.
    # A job that is under way starts again.
    INTERVIEWS = auto()
    # People on the sample list, who may be interviewed only later. Its files go if the person was listed.
    SAMPLE_LIST = auto()
    # A user's file, which may be a copy of the study's own export. The file always goes, and so does the
    # message of a failure, which may quote its cells.
    UPLOAD = auto()
    # Files that were made from an upload. They go as the upload does, and a job that is under way starts again.
    RESULTS_OF_AN_UPLOAD = auto()
    # Cells of an upload in the job's own result. The whole job is deleted.
    PREVIEW_OF_AN_UPLOAD = auto()


class Lane(StrEnum):
    """Each has its own queue and workers, so that no long job holds up a short one. The values are the queues."""

    # Celery's default, which also has the scheduler's tasks and all that older releases sent.
    SHORT = "celery"
    LONG = "long"


# From a job's result and the name of the withdrawn person's interviewer, to the names of files.
FilesToKeep = Callable[[Mapping[str, Any], str], Collection[str]]


@dataclass(frozen=True, kw_only=True)
class JobKind:
    # Stored in each job, so it never changes. The result's page is `jobs/NAME.html`, if there is one.
    name: str
    title: str  # unless the job is started with a more exact one
    # The dotted path of a function, so that only a worker imports it. It takes the job, a folder to write its
    # files in and a Progress, and returns the job's result. It must be safe to run twice.
    handler: str | None  # none for an upload that other jobs read
    holds: Holds
    lane: Lane = Lane.SHORT  # long, if its settings can make it run for many minutes
    # Where the row has words that were typed or quoted, such as "title" or "result.notes". A text there that
    # names the person is erased, and the job's files go with it.
    free_text: tuple[str, ...] = ()
    files_with_only_totals: FilesToKeep | None = None  # these stay when its other files go
    # An earlier release left its files at a withdrawal. The withdrawn person's page offers to erase them.
    was_left_by_a_release: bool = False
    # At a withdrawal, takes from a result what an earlier release said there of one person. It names the files
    # that say the same, which go too.
    drop_what_a_release_left: Callable[[dict[str, Any]], Collection[str]] | None = None
    # Respondents' codes, if it holds anything. Its files then go when those are erased.
    may_hold_codes: bool = True
    is_cancellable: bool = True
    is_open_to_reviewers: bool = False

    @property
    def has_to_do_with_an_upload(self) -> bool:
        return bool(self.holds & (Holds.UPLOAD | Holds.RESULTS_OF_AN_UPLOAD | Holds.PREVIEW_OF_AN_UPLOAD))


@cache
def job_kinds() -> dict[str, JobKind]:
    """Every JobKind in an app's `job_kinds.py`, by its name."""
    kinds: dict[str, JobKind] = {}
    for declared in declared_by_apps("job_kinds"):
        if not isinstance(declared, JobKind):
            continue
        if declared.name in kinds:
            raise ValueError(f"Two kinds of job are named {declared.name}.")
        kinds[declared.name] = declared
    return kinds


def kinds_that_hold(any_of: Holds) -> list[str]:
    return [kind.name for kind in job_kinds().values() if kind.holds & any_of]
