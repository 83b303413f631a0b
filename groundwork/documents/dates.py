"""Dates as a report writes them. Give a moment in the study's time zone."""

from datetime import date


def long_date(day: date) -> str:
    return f"{day.day} {day:%B %Y}"


def short_date(day: date) -> str:
    return f"{day.day} {day:%b %Y}"
