from typing import Any

from django.db import migrations

from fieldwork.protocol.activity import activity_of
from fieldwork.protocol.events import Event

FIELDS = ("seq", "kind", "elapsed_ms", "task", "offer", "control", "clock_utc")


def read_logs(apps: Any, schema_editor: Any) -> None:
    database = schema_editor.connection.alias
    interviews = apps.get_model("fieldwork", "Interview").objects.using(database)
    log = apps.get_model("fieldwork", "LoggedEvent").objects.using(database).order_by("seq")
    for key in list(interviews.filter(status="complete").values_list("id", flat=True)):
        if events := [Event(**row) for row in log.filter(interview_id=key).values(*FIELDS)]:
            interviews.filter(id=key).update(activity=activity_of(events))


class Migration(migrations.Migration):

    dependencies = [
        ('fieldwork', '0003_arrival_and_activity'),
    ]

    operations = [
        migrations.RunPython(read_logs, migrations.RunPython.noop),
    ]
