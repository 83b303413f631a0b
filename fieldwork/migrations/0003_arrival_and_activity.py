from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('fieldwork', '0002_status_index'),
    ]

    operations = [
        migrations.AddField(
            model_name='interview',
            name='activity',
            field=models.JSONField(null=True),
        ),
        migrations.AddField(
            model_name='interview',
            name='received_at',
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name='loggedevent',
            name='received_at',
            field=models.DateTimeField(null=True),
        ),
    ]
