import django.db.models.deletion
import fieldwork.models.online
from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('fieldwork', '0032_self_completion'),
    ]

    operations = [
        migrations.CreateModel(
            name='LinkOpenings',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('in_the_pilot', models.BooleanField()),
                ('count', models.PositiveBigIntegerField(default=0)),
            ],
        ),
        migrations.CreateModel(
            name='Visit',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('token', models.CharField(max_length=64, unique=True)),
                ('withdrawal_code', models.CharField(default=fieldwork.models.online.new_withdrawal_code, max_length=12, unique=True)),
                ('block', models.PositiveIntegerField()),
                ('task', models.CharField(max_length=40)),
                ('admitted_at', models.DateTimeField(null=True)),
            ],
        ),
        migrations.AddField(
            model_name='study',
            name='online_cap',
            field=models.PositiveIntegerField(null=True),
        ),
        migrations.AddField(
            model_name='study',
            name='online_is_paused',
            field=models.BooleanField(db_default=False, default=False),
        ),
        migrations.AddIndex(
            model_name='interview',
            index=models.Index(fields=['study', 'respondent'], name='respondent_within_study'),
        ),
        migrations.AddIndex(
            model_name='interview',
            index=models.Index(fields=['study', 'status', 'received_at'], name='arrival_within_status'),
        ),
        migrations.AddField(
            model_name='linkopenings',
            name='study',
            field=models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='openings', to='fieldwork.study'),
        ),
        migrations.AddField(
            model_name='visit',
            name='interview',
            field=models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='visit', to='fieldwork.interview'),
        ),
        migrations.AddField(
            model_name='visit',
            name='study',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='visits', to='fieldwork.study'),
        ),
        migrations.AddConstraint(
            model_name='linkopenings',
            constraint=models.UniqueConstraint(fields=('study', 'in_the_pilot'), name='one_count_per_phase'),
        ),
    ]
