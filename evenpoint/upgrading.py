from pathlib import Path

from django.core.exceptions import ImproperlyConfigured
from django.core.management import call_command
from django.db import ProgrammingError, connection
from django.db.migrations.executor import MigrationExecutor

from evenpoint.home import locked


def set_up_database(home: Path) -> None:
    """Create the tables on first use, and upgrade them after an update."""
    with locked(home, "migrate"):
        try:
            connection.ensure_connection()
        except ProgrammingError as error:
            raise ImproperlyConfigured(f"DATABASE_URL cannot be used: {str(error).strip()}") from None
        executor = MigrationExecutor(connection)
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            call_command("migrate", verbosity=0)
