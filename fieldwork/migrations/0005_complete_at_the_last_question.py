from typing import Any

from django.db import migrations

from fieldwork.protocol.activity import activity_of
from fieldwork.protocol.events import Event

FIELDS = ("seq", "kind", "elapsed_ms", "task", "offer", "control", "clock_utc")


def complete_those_that_reached_the_thanks(apps: Any, schema_editor: Any) -> None:
    database = schema_editor.connection.alias
    interviews = apps.get_model("fieldwork", "Interview").objects.using(database)
    log = apps.get_model("fieldwork", "LoggedEvent").objects.using(database).order_by("seq")
    for key in list(interviews.filter(status="in_progress", slot__isnull=False).values_list("id", flat=True)):
        events = [Event(**row) for row in log.filter(interview_id=key).values(*FIELDS)]
        if any(event.task == "thanks" for event in events):
            interviews.filter(id=key).update(status="complete", activity=activity_of(events))


class Migration(migrations.Migration):

    dependencies = [
        ('fieldwork', '0004_activity_of_earlier_logs'),
    ]

    operations = [
        migrations.RunPython(complete_those_that_reached_the_thanks, migrations.RunPython.noop),
    ]
