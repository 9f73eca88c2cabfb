import django.core.validators
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('valves', '0001_initial'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name='Assessment',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('method_version', models.PositiveSmallIntegerField()),
                ('created_at', models.DateTimeField()),
                ('inputs_hash', models.CharField(max_length=64)),
                ('result', models.TextField()),
                ('inputs', models.TextField()),
                ('valve', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='assessments', to='valves.valve')),
            ],
            options={
                'ordering': ['-id'],
            },
        ),
        migrations.CreateModel(
            name='Approval',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('status', models.CharField(choices=[('proposed', 'Awaiting approval'), ('approved', 'Approved'), ('rejected', 'Rejected'), ('superseded', 'Replaced before a decision')], default='proposed', max_length=12)),
                ('justification', models.TextField(blank=True, max_length=10000)),
                ('proposed_by', models.CharField(max_length=200)),
                ('proposed_at', models.DateTimeField()),
                ('decided_by', models.CharField(blank=True, max_length=200)),
                ('decided_at', models.DateTimeField(blank=True, null=True)),
                ('decision_note', models.TextField(blank=True, max_length=10000)),
                ('interval_months', models.PositiveSmallIntegerField(validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(240)])),
                ('protection_review', models.CharField(blank=True, help_text='The reference of the review of the pressure protection.', max_length=200)),
                ('valve', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='approvals', to='valves.valve')),
                ('assessment', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='analyses.assessment')),
            ],
            options={
                'ordering': ['-id'],
            },
        ),
        migrations.CreateModel(
            name='Deferral',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('status', models.CharField(choices=[('proposed', 'Awaiting approval'), ('approved', 'Approved'), ('rejected', 'Rejected'), ('superseded', 'Replaced before a decision')], default='proposed', max_length=12)),
                ('justification', models.TextField(blank=True, max_length=10000)),
                ('proposed_by', models.CharField(max_length=200)),
                ('proposed_at', models.DateTimeField()),
                ('decided_by', models.CharField(blank=True, max_length=200)),
                ('decided_at', models.DateTimeField(blank=True, null=True)),
                ('decision_note', models.TextField(blank=True, max_length=10000)),
                ('kind', models.CharField(choices=[('simplified', 'Simplified'), ('risk_assessed', 'Risk assessed')], max_length=16)),
                ('reason', models.CharField(choices=[('no_shutdown', 'No shutdown before the due date'), ('turnaround_moved', 'The turnaround has moved'), ('no_isolation', 'It cannot be isolated'), ('no_spares', 'No spare valve or parts'), ('no_access', 'No safe access'), ('no_resources', 'No workshop or crew'), ('other', 'Other')], max_length=20)),
                ('clock_start', models.DateField()),
                ('original_due', models.DateField()),
                ('deferred_to', models.DateField()),
                ('likelihood_per_year', models.FloatField(blank=True, null=True)),
                ('pfd_avg', models.FloatField()),
                ('risk_region', models.CharField(blank=True, choices=[('broadly_acceptable', 'Broadly acceptable'), ('alarp', 'ALARP'), ('intolerable', 'Intolerable')], max_length=20)),
                ('assessment', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='analyses.assessment')),
                ('valve', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='deferrals', to='valves.valve')),
            ],
            options={
                'ordering': ['-id'],
            },
        ),
        migrations.CreateModel(
            name='Job',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('kind', models.CharField(max_length=40)),
                ('label', models.CharField(max_length=200)),
                ('arguments', models.JSONField(default=dict)),
                ('queue', models.CharField(blank=True, choices=[('quick', 'Quick'), ('bulk', 'Bulk')], max_length=8)),
                ('requested_by', models.CharField(max_length=200)),
                ('status', models.CharField(choices=[('queued', 'Queued'), ('running', 'Running'), ('done', 'Done'), ('failed', 'Failed')], db_index=True, default='queued', max_length=8)),
                ('attempts', models.PositiveSmallIntegerField(default=0)),
                ('done', models.PositiveIntegerField(default=0)),
                ('total', models.PositiveIntegerField(default=0)),
                ('message', models.CharField(blank=True, max_length=200)),
                ('result', models.JSONField(null=True)),
                ('error', models.TextField(blank=True)),
                ('created_at', models.DateTimeField(auto_now_add=True)),
                ('seen_at', models.DateTimeField(null=True)),
                ('finished_at', models.DateTimeField(null=True)),
                ('parent', models.ForeignKey(null=True, on_delete=django.db.models.deletion.CASCADE, related_name='parts', to='analyses.job')),
                ('site', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='jobs', to='valves.site')),
                ('user', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'ordering': ['-id'],
            },
        ),
        migrations.CreateModel(
            name='PolicyVersion',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('status', models.CharField(choices=[('proposed', 'Awaiting approval'), ('approved', 'Approved'), ('rejected', 'Rejected'), ('superseded', 'Replaced before a decision')], default='proposed', max_length=12)),
                ('justification', models.TextField(blank=True, max_length=10000)),
                ('proposed_by', models.CharField(max_length=200)),
                ('proposed_at', models.DateTimeField()),
                ('decided_by', models.CharField(blank=True, max_length=200)),
                ('decided_at', models.DateTimeField(blank=True, null=True)),
                ('decision_note', models.TextField(blank=True, max_length=10000)),
                ('number', models.PositiveIntegerField()),
                ('document', models.JSONField()),
                ('effect', models.JSONField(blank=True, null=True)),
                ('based_on', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='analyses.policyversion')),
                ('site', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='policies', to='valves.site')),
            ],
            options={
                'ordering': ['-number'],
            },
        ),
        migrations.AddField(
            model_name='assessment',
            name='policy',
            field=models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='analyses.policyversion'),
        ),
        migrations.CreateModel(
            name='Standing',
            fields=[
                ('valve', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, primary_key=True, related_name='standing', serialize=False, to='valves.valve')),
                ('status', models.CharField(choices=[('in_service', 'In service'), ('out_of_service', 'Out of service'), ('retired', 'Retired')], max_length=16)),
                ('consequence', models.PositiveSmallIntegerField(null=True)),
                ('stale', models.BooleanField(default=True)),
                ('grade', models.PositiveSmallIntegerField(null=True)),
                ('recommended_months', models.PositiveSmallIntegerField(null=True)),
                ('limited_by', models.CharField(blank=True, choices=[('grade', 'Inspection grade'), ('code', 'Code maximum'), ('valve_maximum', 'Statutory maximum'), ('pfd', 'Failure on demand'), ('risk', 'Risk'), ('recovery', 'Recovery from failure')], max_length=16)),
                ('recommended_due', models.DateField(null=True)),
                ('likelihood_per_year', models.FloatField(null=True)),
                ('risk_region', models.CharField(blank=True, choices=[('broadly_acceptable', 'Broadly acceptable'), ('alarp', 'ALARP'), ('intolerable', 'Intolerable')], max_length=20)),
                ('needs_repair', models.BooleanField(default=False)),
                ('repeated_failure', models.BooleanField(default=False)),
                ('last_test_date', models.DateField(null=True)),
                ('last_outcome', models.CharField(blank=True, choices=[('pass', 'Pass'), ('fail_to_open', 'Failed to open'), ('lifted_high', 'Lifted high'), ('lifted_low', 'Lifted low'), ('leaked', 'Leaked'), ('failed_other', 'Failed, other'), ('failed_to_stroke', 'Failed to stroke'), ('not_tested', 'Not tested')], max_length=16)),
                ('clock_start', models.DateField(null=True)),
                ('review_state', models.CharField(blank=True, choices=[('reopened', 'Reopened'), ('shorter', 'Recommendation fell'), ('proposed', 'Awaiting approval'), ('unreviewed', 'Not yet reviewed'), ('longer', 'Could be longer'), ('approved', 'Approved'), ('incomplete', 'Incomplete')], max_length=12)),
                ('interval_months', models.PositiveSmallIntegerField(null=True, verbose_name='interval in force')),
                ('due', models.DateField(null=True, verbose_name='due date in force')),
                ('due_basis', models.CharField(blank=True, choices=[('approved', 'the approved interval'), ('register', "the register's interval"), ('fallback', 'the default interval, as none is given'), ('code', 'the code maximum'), ('valve_maximum', 'the statutory maximum'), ('held', 'the recommendation, which holds until it is reviewed'), ('repair', 'the day it failed, as it needs repair'), ('deadline', 'the last day that its record supports'), ('no_start', 'nothing, as it has no installation date or test')], max_length=16)),
                ('deferred_to', models.DateField(null=True)),
                ('approval', models.ForeignKey(db_index=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='analyses.approval')),
                ('assessment', models.ForeignKey(db_index=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='analyses.assessment')),
                ('deferral', models.ForeignKey(db_index=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='analyses.deferral')),
                ('policy', models.ForeignKey(db_index=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='analyses.policyversion')),
                ('proposal', models.ForeignKey(db_index=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='analyses.approval')),
                ('site', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='valves.site')),
            ],
        ),
        migrations.AddConstraint(
            model_name='approval',
            constraint=models.UniqueConstraint(condition=models.Q(('status', 'proposed')), fields=('valve',), name='one_open_proposal'),
        ),
        migrations.AddConstraint(
            model_name='deferral',
            constraint=models.UniqueConstraint(condition=models.Q(('status', 'proposed')), fields=('valve',), name='one_open_deferral'),
        ),
        migrations.AddConstraint(
            model_name='deferral',
            constraint=models.CheckConstraint(condition=models.Q(('deferred_to__gt', models.F('original_due'))), name='deferral_is_later'),
        ),
        migrations.AddConstraint(
            model_name='policyversion',
            constraint=models.UniqueConstraint(fields=('site', 'number'), name='policy_number_unique'),
        ),
        migrations.AddIndex(
            model_name='standing',
            index=models.Index(fields=['site', 'status', 'due', 'deferred_to', 'recommended_due'], name='standing_by_due'),
        ),
        migrations.AddIndex(
            model_name='standing',
            index=models.Index(fields=['site', 'review_state', 'status', 'consequence', 'risk_region', 'last_outcome', 'needs_repair', 'repeated_failure', 'stale'], name='standing_by_kind'),
        ),
        migrations.AddIndex(
            model_name='standing',
            index=models.Index(condition=models.Q(('deferred_to__isnull', False)), fields=['site', 'status', 'deferred_to'], name='standing_deferred'),
        ),
    ]
