"""Make earlier imports undoable, and give what they excluded its decision."""

import re
from typing import Any

from django.db import migrations

SAID = re.compile(r"(?P<name>.*): (?P<outcome>Imported (?P<new>[0-9,]+) (new )?interview.*)", re.DOTALL)


def record_earlier_imports(apps: Any, schema_editor: Any) -> None:
    for study in apps.get_model("fieldwork", "Study").objects.using(schema_editor.connection.alias):
        _split_by_import(study)
        _decide_on_exclusions(study, apps.get_model("qc", "Decision").exclusions.through)


def _split_by_import(study: Any) -> None:
    """Rows were numbered as they came, and each import's audit row says how many it brought."""
    rows = list(study.interviews.filter(slot=None).order_by("id").values_list("id", "code"))
    entries = study.audit.filter(action="Imported data").order_by("id")
    found = [(entry, said) for entry in entries if (said := SAID.fullmatch(entry.detail))]
    counts = [int(said["new"].replace(",", "")) for _, said in found]
    made = [
        {"name": said["name"], "outcome": said["outcome"], "by_id": entry.by_id, "at": entry.at}
        for entry, said in found
    ]
    if sum(counts) != len(rows):
        counts, made = [len(rows)], [{"name": "All earlier imports"}]
    erasures = study.audit.filter(action="Erased a withdrawn respondent").values_list("detail", flat=True)
    erased = {detail.rpartition(";")[0].removeprefix("Interview ") for detail in erasures}
    for count, fields in zip(counts, made, strict=True):
        own, rows = rows[:count], rows[count:]
        if own:
            interviews = study.interviews.filter(slot=None, id__range=(own[0][0], own[-1][0]))
            interviews.exclude(code__in=erased).update(imported_in=study.imports.create(**fields))


def _decide_on_exclusions(study: Any, decided: Any) -> None:
    with_a_decision = decided.objects.using(study._state.db).values("exclusion_id")
    for interview in study.interviews.filter(exclusions__isnull=False).distinct():
        for exclusion in interview.exclusions.filter(lifted_at=None).exclude(id__in=with_a_decision):
            reason = f"{exclusion.reason} (from an import)"[:1000]
            decision = study.decisions.create(
                kind="exclude",
                interviewer=interview.interviewer or "unknown",
                interview=interview,
                reason=reason,
                by_id=exclusion.by_id,
                at=exclusion.at,
            )
            decision.exclusions.add(exclusion)
            detail = f"Interview {interview.code}: {reason}"
            study.audit.create(action="Excluded an interview", by_id=exclusion.by_id, at=exclusion.at, detail=detail)


class Migration(migrations.Migration):
    dependencies = [("qc", "0005_decisions_by_a_command"), ("fieldwork", "0011_imports_and_stages")]
    operations = [migrations.RunPython(record_earlier_imports, migrations.RunPython.noop)]
