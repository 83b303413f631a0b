"""Template filters that show numbers one way on every page and in every PDF, and the tag behind `Inset`."""

from collections.abc import Mapping

from django import template

from groundwork.phrases import duration, long_duration, number, out_of, percent, short_id, words

register = template.Library()
register.filter(number)
register.filter(percent)
register.filter(duration)
register.filter(long_duration)
register.filter(out_of)
register.filter(words)
register.filter(short_id)


@register.simple_tag(takes_context=True)
def include_with(context: template.Context, template_name: str, variables: Mapping[str, object]) -> str:
    """As `{% include ... with ... %}`, but the variables come in a mapping."""
    assert context.template
    with context.push(**variables):
        return context.template.engine.get_template(template_name).render(context)
