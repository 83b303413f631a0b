"""What a backup holds."""

from collections.abc import Iterator

from django.apps.registry import Apps
from django.db import connections
from django.db.migrations.loader import MigrationLoader
from django.db.models import Model

FORMAT = 1
APPS = ("fieldwork", "qc", "analysis", "otp_static", "otp_totp")
# A worker's pulse is stale at once, and Django's groups and permissions are not used.
_LEFT_OUT = {"fieldwork_workerpulse", "fieldwork_user_groups", "fieldwork_user_user_permissions"}


def backed_up_models(apps: Apps) -> dict[str, type[Model]]:
    models = {
        m._meta.db_table: m for m in apps.get_models(include_auto_created=True) if m._meta.app_label in APPS
    }
    return {table: model for table, model in models.items() if table not in _LEFT_OUT}


def columns_of(model: type[Model]) -> list[str]:
    return [field.attname for field in model._meta.concrete_fields]


def rows_of(model: type[Model], database: str = "default") -> Iterator[tuple[object, ...]]:
    return model._base_manager.using(database).order_by("pk").values_list(*columns_of(model)).iterator(5000)


def latest_migrations() -> list[list[str]]:
    leaves = MigrationLoader(connections["default"]).graph.leaf_nodes()
    return [[app, name] for app, name in leaves if app in APPS]
