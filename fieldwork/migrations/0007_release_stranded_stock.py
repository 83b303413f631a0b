from typing import Any

from django.db import migrations
from django.db.models import Q


def release_stranded_stock(apps: Any, schema_editor: Any) -> None:
    members = apps.get_model("fieldwork", "Member").objects.using(schema_editor.connection.alias)
    for member in members.filter(Q(active=False) | Q(stopped=True) | Q(role="researcher")):
        stock = member.study.interviews.filter(conducted_by=member.user_id, status="drawn")
        if count := stock.update(status="returned", holds_slot=False):
            detail = f"{count} interview(s) of {member.user.username}, who can no longer start them"
            member.study.audit.create(action="Returned unused stock", detail=detail)


class Migration(migrations.Migration):
    dependencies = [("fieldwork", "0006_mode_and_training_draw")]
    operations = [migrations.RunPython(release_stranded_stock, migrations.RunPython.noop)]
