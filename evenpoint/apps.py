from importlib import import_module

from django.apps import AppConfig


class EvenpointConfig(AppConfig):
    name = "evenpoint"

    def ready(self) -> None:
        # Tasks are sent through whichever Celery app is the default.
        import_module("evenpoint.celery")
