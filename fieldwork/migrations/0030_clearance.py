import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('fieldwork', '0029_practice_respondents'),
    ]

    operations = [
        migrations.AddField(
            model_name='member',
            name='cleared_at',
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name='member',
            name='retraining_since',
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name='study',
            name='clearance',
            field=models.JSONField(default=dict),
        ),
        migrations.CreateModel(
            name='QuizResult',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('at', models.DateTimeField(default=django.utils.timezone.now)),
                ('answers', models.JSONField()),
                ('has_passed', models.BooleanField()),
                ('member', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='quiz_results', to='fieldwork.member')),
            ],
        ),
    ]
