"""Template filters that show numbers one way on every page and in every PDF."""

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
