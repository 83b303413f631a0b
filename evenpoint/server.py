"""Run the web server, with its workers and the scheduler beside it."""

import logging
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress

import waitress
from django.conf import settings
from django.core.wsgi import get_wsgi_application

from fieldwork.web.traffic import MOST_ANSWERING, MOST_ARRIVING, MOST_DEVICES_WRITING
from groundwork.apart.lanes import MOST_PAGES_IN_A_LANE
from groundwork.errors import InputError
from groundwork.links import link_to, write_address_file
from groundwork.source import LARGEST_FILE

logger = logging.getLogger(__name__)
MOST_CONNECTIONS = 900  # each is an open file, and a process may usually have 1,024
# Those who wait for the database, and pages that wait in the two lanes for files, must leave some free.
FREE_THREADS = 4
THREADS = MOST_DEVICES_WRITING + MOST_ARRIVING + MOST_ANSWERING + 2 * MOST_PAGES_IN_A_LANE + FREE_THREADS
# Each thread keeps a connection to the database. These are for the workers, the scheduler and commands.
OTHER_DATABASE_CONNECTIONS = 20
COMPANIONS = ("worker --lane short", "worker --lane long", "scheduler")


def database_connections_for(web_processes: int) -> int:
    return web_processes * THREADS + OTHER_DATABASE_CONNECTIONS


def serve(*, host: str, port: int, companions: Sequence[str], on_ready: Callable[[str], None]) -> None:
    """Until Ctrl-C or SIGTERM. `companions` are commands to keep running meanwhile."""
    if not 0 <= port <= 65535:
        raise InputError(f"There is no port {port}. Choose one up to 65535.")
    proxy_settings = {}
    if settings.PUBLIC_URL.startswith("https:"):  # Waitress has no TLS, so a proxy must stand before it
        proxy_settings = {
            "trusted_proxy": os.environ.get("EVENPOINT_PROXY") or "127.0.0.1",
            "trusted_proxy_headers": {"x-forwarded-for", "x-forwarded-proto"},
        }
    try:
        server = waitress.create_server(
            get_wsgi_application(),
            host=host,
            port=port,
            threads=THREADS,
            connection_limit=MOST_CONNECTIONS,
            asyncore_use_poll=True,  # select() fails on a file number above 1,023
            max_request_body_size=LARGEST_FILE,
            **proxy_settings,
        )
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot listen on {host}:{port} ({error}). Choose another with --port.") from None
    # Both then raise KeyboardInterrupt. A shell starts a background command with SIGINT ignored.
    for stop in (signal.SIGTERM, signal.SIGINT):
        signal.signal(stop, signal.default_int_handler)
    with _kept_running(companions), suppress(KeyboardInterrupt):
        # With port 0 the system chooses one. A server with several sockets has no `effective_port`.
        write_address_file(host, getattr(server, "effective_port", port))
        on_ready(link_to("/"))
        server.run()


def _start(command: str) -> subprocess.Popen[bytes]:
    # In a session of its own, so that Ctrl-C reaches only this process, which then stops it.
    return subprocess.Popen([sys.executable, "-m", "evenpoint", *command.split()], start_new_session=True)


@contextmanager
def _kept_running(commands: Sequence[str]) -> Iterator[None]:
    processes = {command: _start(command) for command in commands}
    stopping = threading.Event()

    def restart_the_dead() -> None:
        while not stopping.wait(2):
            for command, process in processes.items():
                if process.poll() is not None:
                    logger.warning("The %s stopped, and is being started again.", command)
                    processes[command] = _start(command)

    watcher = threading.Thread(target=restart_the_dead, daemon=True)
    watcher.start()
    if hasattr(signal, "SIGHUP"):  # a closed terminal must not leave them behind
        signal.signal(signal.SIGHUP, signal.default_int_handler)
    try:
        yield
    finally:
        stopping.set()
        watcher.join()
        for process in processes.values():
            process.terminate()
        for process in processes.values():
            try:
                process.wait(3)
            except (subprocess.TimeoutExpired, KeyboardInterrupt):
                process.kill()  # its job is a row, and runs again at the next start
                process.wait()
