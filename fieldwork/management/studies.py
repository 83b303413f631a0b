from fieldwork.models import Study
from groundwork.errors import InputError, quoted


def find_study(slug: str) -> Study:
    if study := Study.objects.filter(slug=slug).first():
        return study
    known = ", ".join(Study.objects.values_list("slug", flat=True)) or "none yet"
    raise InputError(f"There is no study {quoted(slug)}. Studies here: {known}.")
