"""A finished outcome kept its warnings among its notes, where only their first word told them apart."""

from typing import Any

from django.db import migrations

KINDS = ["outcome", "outcome_preview", "threshold"]


def set_warnings_apart(apps: Any, schema_editor: Any) -> None:
    for job in apps.get_model("fieldwork", "Job").objects.filter(kind__in=KINDS).iterator():
        if "notes" not in job.result or "warnings" in job.result:
            continue
        notes = job.result["notes"]
        job.result["warnings"] = [note for note in notes if note.startswith("Warning:")]
        job.result["notes"] = [note for note in notes if not note.startswith("Warning:")]
        job.save(update_fields=["result"])


class Migration(migrations.Migration):
    dependencies = [("analysis", "0002_definition"), ("fieldwork", "0020_audit_codes")]

    operations = [migrations.RunPython(set_warnings_apart)]
