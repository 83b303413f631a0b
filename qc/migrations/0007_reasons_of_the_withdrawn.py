from typing import Any

from django.db import migrations

ERASED = "Erased when a respondent withdrew."


def erase_reasons(apps: Any, schema_editor: Any) -> None:
    interviews = apps.get_model("fieldwork", "Interview").objects.using(schema_editor.connection.alias)
    for interview in interviews.filter(status="withdrawn"):
        if interview.decisions.update(reason=ERASED):
            own = f"Interview {interview.code}: "
            entries = interview.study.audit.filter(action__in=["Excluded an interview", "Restored an interview"])
            entries.filter(detail__startswith=own).update(detail=own + ERASED)
            interview.study.erasures.create()  # so that SQLite's log is emptied


class Migration(migrations.Migration):
    dependencies = [("qc", "0006_earlier_imports"), ("fieldwork", "0012_erasures")]
    operations = [migrations.RunPython(erase_reasons, migrations.RunPython.noop)]
