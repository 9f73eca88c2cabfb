import analyses.actions.models
import django.core.validators
import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('reliability', '0001_initial'),
        ('valves', '0007_working_life'),
    ]

    operations = [
        migrations.CreateModel(
            name='ActionSettings',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('owner', models.CharField(blank=True, help_text="Left blank, they go to the site's first engineer.", max_length=200, verbose_name='owner of new actions')),
                ('dangerous_days', models.PositiveSmallIntegerField(default=30, validators=[django.core.validators.MinValueValidator(0), django.core.validators.MaxValueValidator(730)], verbose_name='days allowed after a dangerous or repeated failure')),
                ('defect_days', models.PositiveSmallIntegerField(default=60, validators=[django.core.validators.MinValueValidator(0), django.core.validators.MaxValueValidator(730)], verbose_name='days allowed for anything else')),
                ('history_days', models.PositiveSmallIntegerField(default=90, help_text='An older failure opens an action only if it still stands when it is recorded.', validators=[django.core.validators.MinValueValidator(7), django.core.validators.MaxValueValidator(3650)], verbose_name='days after which a failure is history')),
                ('site', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='valves.site')),
            ],
            options={
                'verbose_name': 'action settings',
                'verbose_name_plural': 'action settings',
            },
        ),
        migrations.CreateModel(
            name='Action',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('trigger', models.CharField(blank=True, choices=[('repeated_failure', 'Repeated failure'), ('dangerous', 'Dangerous failure'), ('left_high', 'Left set too high'), ('not_protecting', 'Not protecting'), ('open_defect', 'Open defect'), ('finding', 'Finding of a visual check')], max_length=20, verbose_name='opened by')),
                ('description', models.CharField(max_length=500, verbose_name='what is to be done')),
                ('owner', models.CharField(max_length=200)),
                ('due', models.DateField()),
                ('reference', models.CharField(blank=True, help_text='Its number in another list, or a work order.', max_length=100)),
                ('opened_on', models.DateField(blank=True, null=True)),
                ('cause', models.CharField(blank=True, choices=analyses.actions.models.cause_choices, max_length=40)),
                ('close_out', models.TextField(blank=True, max_length=10000, verbose_name='close-out')),
                ('done_on', models.DateField(blank=True, null=True)),
                ('withdrawn', models.BooleanField(default=False, help_text='It will not be done.')),
                ('closed_by', models.CharField(blank=True, max_length=200)),
                ('version', models.PositiveIntegerField(default=1, editable=False)),
                ('event', models.OneToOneField(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='action', to='valves.event')),
                ('mode', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='measures', to='reliability.failuremode')),
                ('site', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='actions', to='valves.site')),
                ('valve', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='actions', to='valves.valve')),
            ],
            options={
                'ordering': ['due', 'id'],
                'indexes': [models.Index(condition=models.Q(('done_on', None), ('withdrawn', False)), fields=['site', 'due'], name='open_action_by_due')],
                'constraints': [models.CheckConstraint(condition=models.Q(models.Q(('mode__isnull', False), ('valve', None)), models.Q(('mode', None), ('valve__isnull', False)), _connector='OR'), name='action_on_valve_or_mode', violation_error_message='An action is for one valve or for one failure mode.')],
            },
        ),
    ]
