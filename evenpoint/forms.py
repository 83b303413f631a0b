from typing import Any

from django.forms import BoundField, Widget
from django.forms.renderers import TemplatesSetting


class UncutField(BoundField):
    """A browser cuts pasted text at `maxlength` without a word. The form's own check says what is too long."""

    def build_widget_attrs(self, attrs: dict[str, Any], widget: Widget | None = None) -> dict[str, Any]:
        return super().build_widget_attrs(attrs, widget) | {"maxlength": False}


class Renderer(TemplatesSetting):
    """Every form on every page is laid out by these templates."""

    form_template_name = "forms/form.html"
    field_template_name = "forms/field.html"
    bound_field_class = UncutField
