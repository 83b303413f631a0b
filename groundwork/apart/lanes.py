"""Small files and large ones each have a reading process, so that a small one never waits for a large one."""

import atexit
import threading
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from groundwork.apart.child import Answer
from groundwork.apart.reader import Reader, TookTooLong
from groundwork.errors import InputError
from groundwork.messages import problem
from groundwork.source import MEGABYTE, Source, is_larger_unpacked

Result = TypeVar("Result")
LARGEST_SMALL_FILE = MEGABYTE  # unpacked
# A page must be answered before a proxy gives up on it, which nginx does after a minute.
LONGEST_WAIT_SECONDS = 25
LONGEST_READING_SECONDS = 30
MOST_PAGES_IN_A_LANE = 8  # each holds one of the server's threads, and its file
TOO_MUCH = "too_much_for_a_page"  # the code of that problem


def too_much_for_a_page(name: str, limit: str) -> InputError:
    return InputError(
        problem(
            "too_much_for_a_page",
            "{file} is too large to be read while a page waits: the limit is {limit}. "
            "Leave out the rows or columns that are not needed, or use the command.",
            file=name,
            limit=limit,
        )
    )


class _Lane:
    def __init__(self, *, keeps_its_reader: bool) -> None:
        self._keeps_its_reader = keeps_its_reader
        self._places = threading.BoundedSemaphore(MOST_PAGES_IN_A_LANE)
        self._turn = threading.Lock()
        self._reader: Reader | None = None
        atexit.register(self._stop_reader)

    def call(self, function: Callable[..., object], arguments: tuple[object, ...], memory: int) -> Answer:
        busy = InputError("The server is busy with other people's files. Try again in a minute.")
        if not self._places.acquire(blocking=False):
            raise busy
        try:
            if not self._turn.acquire(timeout=LONGEST_WAIT_SECONDS):
                raise busy
            try:
                return self._call_in_turn(function, arguments, memory)
            finally:
                self._turn.release()
        finally:
            self._places.release()

    def _call_in_turn(
        self, function: Callable[..., object], arguments: tuple[object, ...], memory: int
    ) -> Answer:
        if not (self._reader and self._reader.is_alive and self._reader.memory == memory):
            self._stop_reader()
            self._reader = Reader(memory)
        is_sound = False
        try:
            answer = self._reader.call(function, arguments, LONGEST_READING_SECONDS)
            is_sound = not (answer.is_out_of_memory or answer.failure)
            return answer
        finally:
            if not (is_sound and self._keeps_its_reader):
                self._stop_reader()

    def _stop_reader(self) -> None:
        if self._reader:
            self._reader.stop()
            self._reader = None


# Starting takes a second, and stopping is the only way to give a large file's memory back.
_SMALL = _Lane(keeps_its_reader=True)
_LARGE = _Lane(keeps_its_reader=False)


def read_apart(function: Callable[..., Result], source: Source, *arguments: object) -> Result:
    """`function(source, *arguments)`, in a reading process if a page is waiting for it. It must need no Django."""
    memory = source.memory_to_read_apart
    if not memory:
        return function(source, *arguments)
    lane = _LARGE if is_larger_unpacked(source.content, LARGEST_SMALL_FILE) else _SMALL
    try:
        answer = lane.call(function, (replace(source, memory_to_read_apart=0), *arguments), memory)
    except TookTooLong:
        raise too_much_for_a_page(source.name, f"{LONGEST_READING_SECONDS} seconds") from None
    if answer.is_out_of_memory:
        raise too_much_for_a_page(source.name, f"{memory / MEGABYTE:,.0f} MB of memory")
    if answer.problems is not None:
        raise InputError(*answer.problems)
    if answer.failure:
        raise RuntimeError(f"The reading process failed:\n{answer.failure}")
    return answer.result
