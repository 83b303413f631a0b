from importlib import import_module

from django.apps import AppConfig


class QcConfig(AppConfig):
    name = "qc"

    def ready(self) -> None:
        import_module("qc.weekly")  # connects its signal receiver
