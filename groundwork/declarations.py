"""Lets a lower package learn what the higher ones declare, without importing them by name."""

from importlib import import_module

from django.apps import apps
from django.utils.module_loading import module_has_submodule


def declared_by_apps(module: str) -> list[object]:
    """Everything in the module of that name, of each installed app that has one."""
    declared: list[object] = []
    for app in apps.get_app_configs():
        if app.module and module_has_submodule(app.module, module):
            declared += vars(import_module(f"{app.name}.{module}")).values()
    return declared
