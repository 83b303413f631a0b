from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("fieldwork", "0019_cancelled_jobs")]
    operations = [
        migrations.AddField(
            model_name="auditentry", name="code", field=models.CharField(blank=True, max_length=60)
        ),
        migrations.AddField(model_name="auditentry", name="fields", field=models.JSONField(default=dict)),
        migrations.AlterField(
            model_name="auditentry", name="action", field=models.CharField(blank=True, max_length=60)
        ),
    ]
