from django.forms.renderers import TemplatesSetting


class Renderer(TemplatesSetting):
    """Every form on every page is laid out by these templates."""

    form_template_name = "forms/form.html"
    field_template_name = "forms/field.html"
