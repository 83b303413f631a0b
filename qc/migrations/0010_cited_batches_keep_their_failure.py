from typing import Any

from django.db import migrations, models


def dropped_batches_had_failed(apps: Any, schema_editor: Any) -> None:
    decisions = apps.get_model("qc", "Decision").objects.using(schema_editor.connection.alias)
    decisions.filter(kind="drop_batch").update(batch_had_failed=True)


class Migration(migrations.Migration):

    dependencies = [
        ('qc', '0009_read_the_audit_log'),
    ]

    operations = [
        migrations.AddField(
            model_name='decision',
            name='batch_had_failed',
            field=models.BooleanField(default=False),
        ),
        migrations.AlterField(
            model_name='decision',
            name='kind',
            field=models.CharField(choices=[('drop_batch', 'Dropped a batch'), ('drop_unfinished', 'Dropped an unfinished batch'), ('drop_unassessed', 'Dropped the interviews that could not be assessed'), ('retrain', 'Ordered retraining'), ('remove', 'Removed an interviewer'), ('exclude', 'Excluded an interview'), ('restore', 'Restored an interview'), ('admit', 'Counted an interview that was held apart'), ('adopt', 'Adopted another version of an interview'), ('keep', "Kept an interview's version"), ('explained', 'Called: there is a good explanation'), ('will_mend', 'Called: they will change how they work'), ('retrained', 'Called: they were retrained'), ('not_reached', 'Called: not reached'), ('dismiss', 'Dismissed without a call')], max_length=20),
        ),
        migrations.RunPython(dropped_batches_had_failed, migrations.RunPython.noop),
    ]
