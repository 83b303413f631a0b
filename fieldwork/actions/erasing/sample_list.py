"""Keep those who withdrew off the sample list, even one that is loaded later."""

from collections.abc import Collection

from fieldwork.models import Attempt, SampleEntry, Study
from fieldwork.queries.same_person import keys_in_use, withdrawn_key, withdrawn_keys


def keep_off_list(study: Study, hashed_keys: Collection[str]) -> None:
    entries = [SampleEntry(study=study, key=key) for key in hashed_keys]
    SampleEntry.objects.bulk_create(entries, ignore_conflicts=True)
    clear_withdrawn_from_list(study)


def clear_withdrawn_from_list(study: Study) -> None:
    """A code stays for as long as another person's interview has it, so call this when one loses its code."""
    withdrawn = withdrawn_keys(study)
    if not withdrawn:
        return
    in_use = keys_in_use(study)
    ids = [
        entry
        for entry, key in study.sample.exclude(code="").values_list("id", "key")
        if key not in in_use and withdrawn_key(study, key) in withdrawn
    ]
    Attempt.objects.filter(entry__in=ids).delete()
    study.sample.filter(id__in=ids).delete()
