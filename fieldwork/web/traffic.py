"""How the server's threads and the database's one writer are shared. Interviewers go before online respondents.

Whoever is turned away here tries again by themselves, and loses nothing.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import connection

from groundwork.rate_limit import HourlyLimit
from groundwork.turnstile import Turnstile

# Devices that wait for a locked database must not take all of the server's threads.
MOST_DEVICES_WRITING = 4
devices_writing = Turnstile(MOST_DEVICES_WRITING, patience_seconds=3)

# Nor may respondents, and those who only arrive may not crowd out those who are answering.
MOST_ARRIVING = 6
MOST_ANSWERING = 24
arriving = Turnstile(MOST_ARRIVING, patience_seconds=0)
answering = Turnstile(MOST_ANSWERING, patience_seconds=0)

# A panel sends some hundreds in an hour. Many honest people can share an address, which is never stored.
starts_by_address = HourlyLimit(1000)
starts_by_study = HourlyLimit(3000)
openings_by_study = HourlyLimit(6000)  # further ones are let in, but not counted
withdrawals_by_address = HourlyLimit(30)  # every try counts, so that codes cannot be guessed
withdrawals_by_study = HourlyLimit(120)

LONGEST_GIVING_WAY_SECONDS = 0.1
# On PostgreSQL a few can overlap their waits for the database.
_respondents_writing = Turnstile(1 if connection.vendor == "sqlite" else 3, patience_seconds=3)


def give_way() -> None:
    """Python runs one thread at a time, so even refusing a flood would slow an interviewer's request beside it."""
    devices_writing.wait_until_empty(LONGEST_GIVING_WAY_SECONDS)


@contextmanager
def respondents_turn() -> Iterator[None]:
    """In turn, and after any interviewer's device. SQLite keeps no queue, so a crowd would starve one."""
    with _respondents_writing.passage():
        give_way()
        yield
