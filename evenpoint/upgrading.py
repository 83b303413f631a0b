from pathlib import Path

from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from filelock import FileLock


def set_up_database(home: Path) -> None:
    """Create the tables on first use, and upgrade them after an update."""
    with FileLock(home / "migrate.lock", mode=0o600):
        executor = MigrationExecutor(connection)
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            call_command("migrate", verbosity=0)
