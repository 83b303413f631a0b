from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('qc', '0012_reopened_call_backs'),
    ]

    operations = [
        migrations.AddField(
            model_name='reportrecord',
            name='excluded',
            field=models.JSONField(null=True),
        ),
        migrations.AddField(
            model_name='reportrecord',
            name='interviews',
            field=models.JSONField(null=True),
        ),
    ]
