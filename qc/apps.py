from importlib import import_module

from django.apps import AppConfig


class QcConfig(AppConfig):
    name = "qc"

    def ready(self) -> None:
        # These connect their signal receivers.
        import_module("qc.weekly")
        import_module("qc.reopening")
