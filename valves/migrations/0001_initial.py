import django.core.validators
import django.db.models.deletion
import django.db.models.functions.text
import valves.models.sites
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name='ChainHead',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('length', models.BigIntegerField(default=0)),
                ('hash', models.CharField(default='', max_length=64)),
            ],
        ),
        migrations.CreateModel(
            name='Event',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('date', models.DateField()),
                ('kind', models.CharField(choices=[('test', 'Test'), ('overhaul', 'Overhaul'), ('process_change', 'Process change'), ('design_change', 'Design change'), ('external_check', 'External check'), ('partial_stroke', 'Partial stroke test'), ('full_stroke', 'Full stroke test')], default='test', max_length=16, verbose_name='event')),
                ('method', models.CharField(blank=True, choices=[('bench', 'Bench, as received'), ('bench_cleaned', 'Bench, after cleaning'), ('in_situ', 'In situ'), ('assisted_lift', 'Assisted lift')], max_length=16)),
                ('as_found_pressure', models.FloatField(blank=True, null=True, validators=[django.core.validators.MinValueValidator(0), django.core.validators.MaxValueValidator(1000000000.0)], verbose_name='as-found pressure')),
                ('as_left_pressure', models.FloatField(blank=True, null=True, validators=[django.core.validators.MinValueValidator(0), django.core.validators.MaxValueValidator(1000000000.0)], verbose_name='as-left pressure')),
                ('pressure_unit', models.CharField(blank=True, choices=[('barg', 'barg'), ('psig', 'psig'), ('kPag', 'kPag'), ('MPag', 'MPag'), ('mbarg', 'mbarg'), ('kg/cm2g', 'kg/cm²g'), ('bara', 'bara'), ('psia', 'psia'), ('kPaa', 'kPaa'), ('MPaa', 'MPaa'), ('kg/cm2a', 'kg/cm²a')], max_length=8)),
                ('result', models.CharField(blank=True, choices=[('pass', 'Pass'), ('fail', 'Fail')], max_length=4, verbose_name='stated result')),
                ('did_not_open', models.BooleanField(default=False)),
                ('leaked', models.BooleanField(default=False, verbose_name='seat leaked')),
                ('plugged', models.BooleanField(default=False, verbose_name='inlet or outlet over 25% plugged')),
                ('concern', models.BooleanField(default=False, verbose_name='concern noted')),
                ('overhauled', models.BooleanField(blank=True, null=True)),
                ('serial', models.CharField(blank=True, max_length=100)),
                ('tested_by', models.CharField(blank=True, max_length=200)),
                ('work_order', models.CharField(blank=True, max_length=100)),
                ('notes', models.TextField(blank=True, max_length=10000)),
                ('removed_on', models.DateField(blank=True, null=True)),
                ('returned_on', models.DateField(blank=True, null=True, verbose_name='returned to service on')),
                ('target_pressure', models.FloatField(blank=True, null=True, validators=[django.core.validators.MinValueValidator(0), django.core.validators.MaxValueValidator(1000000000.0)])),
                ('target_unit', models.CharField(blank=True, choices=[('barg', 'barg'), ('psig', 'psig'), ('kPag', 'kPag'), ('MPag', 'MPag'), ('mbarg', 'mbarg'), ('kg/cm2g', 'kg/cm²g'), ('bara', 'bara'), ('psia', 'psia'), ('kPaa', 'kPaa'), ('MPaa', 'MPaa'), ('kg/cm2a', 'kg/cm²a')], max_length=8)),
                ('band_low', models.FloatField(blank=True, null=True, validators=[django.core.validators.MinValueValidator(0.5), django.core.validators.MaxValueValidator(1)])),
                ('band_high', models.FloatField(blank=True, null=True, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(1.5)])),
                ('fail_ratio', models.FloatField(blank=True, null=True, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(2)])),
                ('outcome', models.CharField(blank=True, choices=[('pass', 'Pass'), ('fail_to_open', 'Failed to open'), ('lifted_high', 'Lifted high'), ('lifted_low', 'Lifted low'), ('leaked', 'Leaked'), ('failed_other', 'Failed, other'), ('failed_to_stroke', 'Failed to stroke'), ('not_tested', 'Not tested')], editable=False, max_length=16)),
                ('voided', models.BooleanField(default=False, editable=False)),
                ('void_reason', models.TextField(blank=True, editable=False)),
                ('source_import', models.BigIntegerField(blank=True, editable=False, null=True)),
                ('source_row', models.CharField(blank=True, editable=False, max_length=300)),
                ('version', models.PositiveIntegerField(default=1, editable=False)),
            ],
            options={
                'ordering': ['-date', '-id'],
            },
        ),
        migrations.CreateModel(
            name='ApiToken',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=100)),
                ('digest', models.CharField(max_length=64, unique=True)),
                ('read_only', models.BooleanField(default=False)),
                ('expires_at', models.DateTimeField()),
                ('revoked_at', models.DateTimeField(blank=True, null=True)),
                ('last_used_at', models.DateTimeField(blank=True, null=True)),
                ('user', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='api_tokens', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'verbose_name': 'API token',
                'ordering': ['-id'],
            },
        ),
        migrations.CreateModel(
            name='Attachment',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=255)),
                ('content_type', models.CharField(max_length=100)),
                ('size_bytes', models.PositiveIntegerField()),
                ('sha256', models.CharField(max_length=64)),
                ('withdrawn', models.BooleanField(default=False)),
                ('event', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='attachments', to='valves.event')),
            ],
            options={
                'ordering': ['id'],
            },
        ),
        migrations.CreateModel(
            name='Site',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=100)),
                ('time_zone', models.CharField(default='UTC', help_text='Decides when a due date has passed.', max_length=64, validators=[valves.models.sites.validate_time_zone])),
                ('pressure_unit', models.CharField(choices=[('barg', 'barg'), ('psig', 'psig'), ('kPag', 'kPag'), ('MPag', 'MPag'), ('mbarg', 'mbarg'), ('kg/cm2g', 'kg/cm²g'), ('bara', 'bara'), ('psia', 'psia'), ('kPaa', 'kPaa'), ('MPaa', 'MPaa'), ('kg/cm2a', 'kg/cm²a')], default='barg', help_text='Lists show pressures in this unit. Each is stored as it was entered.', max_length=8)),
                ('currency', models.CharField(default='GBP', help_text='A label for costs and losses. Changing it converts nothing.', max_length=3, validators=[django.core.validators.RegexValidator('^[A-Z]{3}\\Z', 'Use a three-letter code such as EUR.')])),
                ('date_format', models.CharField(choices=[('%Y-%m-%d', '2026-03-31'), ('%d %b %Y', '31 Mar 2026'), ('%d/%m/%Y', '31/03/2026'), ('%m/%d/%Y', '03/31/2026'), ('%d.%m.%Y', '31.03.2026')], default='%Y-%m-%d', max_length=10)),
                ('allow_self_approval', models.BooleanField(default=False, help_text='For a one-person site. Reports say when this is on.', verbose_name='proposers may approve their own proposals')),
            ],
            options={
                'ordering': ['name'],
                'constraints': [models.UniqueConstraint(django.db.models.functions.text.Lower('name'), name='site_name_unique', violation_error_message='There is already a site of this name.')],
            },
        ),
        migrations.CreateModel(
            name='Unit',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=100)),
                ('site', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='units', to='valves.site')),
            ],
            options={
                'ordering': ['name'],
            },
        ),
        migrations.CreateModel(
            name='Valve',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('tag', models.CharField(max_length=200)),
                ('tag_key', models.CharField(editable=False, max_length=600)),
                ('kind', models.CharField(choices=[('relief', 'Relief valve'), ('shutdown', 'Shutdown valve')], default='relief', max_length=10)),
                ('status', models.CharField(choices=[('in_service', 'In service'), ('out_of_service', 'Out of service'), ('retired', 'Retired')], default='in_service', max_length=16)),
                ('description', models.CharField(blank=True, max_length=2000)),
                ('serial', models.CharField(blank=True, max_length=100)),
                ('manufacturer', models.CharField(blank=True, max_length=100)),
                ('model', models.CharField(blank=True, max_length=100)),
                ('size', models.CharField(blank=True, max_length=100)),
                ('fluid', models.CharField(blank=True, max_length=200)),
                ('valve_type', models.CharField(blank=True, choices=[('conventional', 'Conventional'), ('balanced_bellows', 'Balanced bellows'), ('pilot', 'Pilot operated'), ('rupture_disk', 'Rupture disk')], max_length=20)),
                ('severity', models.CharField(blank=True, choices=[('mild', 'Mild'), ('moderate', 'Moderate'), ('severe', 'Severe')], help_text='Mild: clean, dry and cool. Severe: fouling, corrosive or very hot.', max_length=10, verbose_name='service severity')),
                ('clean_service', models.BooleanField(blank=True, help_text='Clean, non-fouling and non-corrosive.', null=True)),
                ('discharge', models.CharField(blank=True, choices=[('atmosphere', 'Atmosphere'), ('flare', 'Flare'), ('closed', 'Closed system')], max_length=12, verbose_name='discharges to')),
                ('set_pressure', models.FloatField(blank=True, null=True, validators=[django.core.validators.MinValueValidator(0), django.core.validators.MaxValueValidator(1000000000.0)])),
                ('pressure_unit', models.CharField(blank=True, choices=[('barg', 'barg'), ('psig', 'psig'), ('kPag', 'kPag'), ('MPag', 'MPag'), ('mbarg', 'mbarg'), ('kg/cm2g', 'kg/cm²g'), ('bara', 'bara'), ('psia', 'psia'), ('kPaa', 'kPaa'), ('MPaa', 'MPaa'), ('kg/cm2a', 'kg/cm²a')], max_length=8)),
                ('cdtp', models.FloatField(blank=True, help_text='Cold differential test pressure: the bench target.', null=True, validators=[django.core.validators.MinValueValidator(0), django.core.validators.MaxValueValidator(1000000000.0)], verbose_name='CDTP')),
                ('cdtp_unit', models.CharField(blank=True, choices=[('barg', 'barg'), ('psig', 'psig'), ('kPag', 'kPag'), ('MPag', 'MPag'), ('mbarg', 'mbarg'), ('kg/cm2g', 'kg/cm²g'), ('bara', 'bara'), ('psia', 'psia'), ('kPaa', 'kPaa'), ('MPaa', 'MPaa'), ('kg/cm2a', 'kg/cm²a')], max_length=8, verbose_name='CDTP unit')),
                ('operating_pressure', models.FloatField(blank=True, null=True, validators=[django.core.validators.MinValueValidator(0), django.core.validators.MaxValueValidator(1000000000.0)])),
                ('operating_pressure_unit', models.CharField(blank=True, choices=[('barg', 'barg'), ('psig', 'psig'), ('kPag', 'kPag'), ('MPag', 'MPag'), ('mbarg', 'mbarg'), ('kg/cm2g', 'kg/cm²g'), ('bara', 'bara'), ('psia', 'psia'), ('kPaa', 'kPaa'), ('MPaa', 'MPaa'), ('kg/cm2a', 'kg/cm²a')], max_length=8)),
                ('operating_temperature_c', models.FloatField(blank=True, null=True, validators=[django.core.validators.MinValueValidator(-273.15), django.core.validators.MaxValueValidator(2000)], verbose_name='operating temperature (°C)')),
                ('chatter', models.BooleanField(blank=True, help_text='Known to open and close rapidly.', null=True)),
                ('frequent_lifts', models.BooleanField(blank=True, help_text='Lifts over five times a year.', null=True)),
                ('soft_seat', models.BooleanField(blank=True, null=True)),
                ('vibration', models.BooleanField(blank=True, null=True)),
                ('pulsation', models.BooleanField(blank=True, null=True)),
                ('consequence', models.PositiveSmallIntegerField(blank=True, choices=[(1, '1 Catastrophic'), (2, '2 Severe'), (3, '3 Major'), (4, '4 Marginal'), (5, '5 Negligible')], help_text='The worst likely result if the valve stays shut, over everything it protects.', null=True, verbose_name='consequence rating')),
                ('consequence_driver', models.CharField(blank=True, choices=[('people', 'People'), ('business', 'Business'), ('assets', 'Assets'), ('environment', 'Environment'), ('reputation', 'Reputation')], max_length=12, verbose_name='rating driven by')),
                ('sil', models.PositiveSmallIntegerField(blank=True, help_text='Safety integrity level, 0 to 4, of a trip that acts before this valve.', null=True, validators=[django.core.validators.MinValueValidator(0), django.core.validators.MaxValueValidator(4)], verbose_name='SIL of the upstream trip')),
                ('occupancy', models.FloatField(blank=True, help_text='Share of the time that people are nearby, 0 to 1.', null=True, validators=[django.core.validators.MinValueValidator(0), django.core.validators.MaxValueValidator(1)])),
                ('process_shutdown', models.BooleanField(blank=True, help_text='A shutdown system acts before this valve.', null=True)),
                ('rupture_disk_backup', models.BooleanField(blank=True, help_text='A rupture disk backs this valve up.', null=True)),
                ('installed', models.DateField(blank=True, null=True)),
                ('current_interval_months', models.PositiveSmallIntegerField(blank=True, help_text='In force until an interval is approved.', null=True, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(600)], verbose_name='register interval (months)')),
                ('max_interval_months', models.PositiveSmallIntegerField(blank=True, help_text='Set by law or the insurer. Nothing may exceed it.', null=True, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(600)], verbose_name='statutory maximum (months)')),
                ('test_cost', models.FloatField(blank=True, null=True, validators=[django.core.validators.MinValueValidator(0), django.core.validators.MaxValueValidator(1000000000000.0)])),
                ('testable_in_service', models.BooleanField(blank=True, help_text='Spared or isolable, so it needs no turnaround.', null=True)),
                ('valve_failures_per_year', models.FloatField(blank=True, null=True, validators=[django.core.validators.MinValueValidator(1e-09), django.core.validators.MaxValueValidator(10)], verbose_name='dangerous valve failures a year')),
                ('solenoid_failures_per_year', models.FloatField(blank=True, null=True, validators=[django.core.validators.MinValueValidator(0), django.core.validators.MaxValueValidator(10)], verbose_name='dangerous solenoid failures a year')),
                ('redundant_solenoid', models.BooleanField(blank=True, null=True, verbose_name='2oo4D solenoid')),
                ('stroke_coverage', models.FloatField(blank=True, help_text='Share of failures a partial stroke reveals, 0 to 1.', null=True, validators=[django.core.validators.MinValueValidator(0), django.core.validators.MaxValueValidator(1)])),
                ('stroke_interval_days', models.PositiveSmallIntegerField(blank=True, null=True, validators=[django.core.validators.MinValueValidator(1), django.core.validators.MaxValueValidator(3653)], verbose_name='partial stroke interval (days)')),
                ('target_pfd', models.FloatField(blank=True, null=True, validators=[django.core.validators.MinValueValidator(1e-09), django.core.validators.MaxValueValidator(1)], verbose_name='target PFD')),
                ('source_import', models.BigIntegerField(blank=True, editable=False, null=True)),
                ('source_row', models.CharField(blank=True, editable=False, max_length=300)),
                ('version', models.PositiveIntegerField(default=1, editable=False)),
                ('revision', models.PositiveIntegerField(default=1, editable=False)),
                ('site', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='valves', to='valves.site')),
                ('unit', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='valves', to='valves.unit')),
            ],
            options={
                'ordering': ['tag_key', 'id'],
            },
        ),
        migrations.CreateModel(
            name='InspectionGrade',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('date', models.DateField()),
                ('previous_grade', models.PositiveSmallIntegerField()),
                ('grade', models.PositiveSmallIntegerField()),
                ('reason', models.CharField(max_length=200)),
                ('superseded', models.BooleanField(default=False)),
                ('valve', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='grades', to='valves.valve')),
            ],
            options={
                'ordering': ['date', 'id'],
            },
        ),
        migrations.AddField(
            model_name='event',
            name='valve',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='events', to='valves.valve'),
        ),
        migrations.CreateModel(
            name='Equipment',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(blank=True, max_length=200)),
                ('mawp', models.FloatField(blank=True, help_text='Maximum allowable working pressure.', null=True, validators=[django.core.validators.MinValueValidator(0), django.core.validators.MaxValueValidator(1000000000.0)], verbose_name='MAWP')),
                ('mawp_unit', models.CharField(blank=True, choices=[('barg', 'barg'), ('psig', 'psig'), ('kPag', 'kPag'), ('MPag', 'MPag'), ('mbarg', 'mbarg'), ('kg/cm2g', 'kg/cm²g'), ('bara', 'bara'), ('psia', 'psia'), ('kPaa', 'kPaa'), ('MPaa', 'MPaa'), ('kg/cm2a', 'kg/cm²a')], max_length=8, verbose_name='MAWP unit')),
                ('damage_class', models.CharField(blank=True, choices=[('none', 'None'), ('minimal', 'Minimal'), ('minor', 'Minor'), ('moderate', 'Moderate'), ('severe', 'Severe')], max_length=10)),
                ('demand_cases', models.JSONField(blank=True, default=list)),
                ('removed', models.BooleanField(default=False)),
                ('valve', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='equipment', to='valves.valve')),
            ],
            options={
                'verbose_name': 'protected item',
                'ordering': ['id'],
            },
        ),
        migrations.CreateModel(
            name='ChangeRecord',
            fields=[
                ('id', models.BigIntegerField(primary_key=True, serialize=False)),
                ('at', models.DateTimeField()),
                ('actor', models.CharField(max_length=200)),
                ('object_type', models.CharField(max_length=60)),
                ('object_id', models.BigIntegerField(null=True)),
                ('action', models.CharField(max_length=30)),
                ('reason', models.TextField(blank=True)),
                ('before', models.TextField(blank=True)),
                ('after', models.TextField(blank=True)),
                ('hash', models.CharField(max_length=64)),
                ('site', models.ForeignKey(db_index=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='valves.site')),
                ('valve', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='changes', to='valves.valve')),
            ],
            options={
                'ordering': ['-id'],
            },
        ),
        migrations.CreateModel(
            name='Membership',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('role', models.PositiveSmallIntegerField(blank=True, choices=[(10, 'Viewer'), (20, 'Technician'), (30, 'Engineer'), (40, 'Approver'), (50, 'Administrator')], null=True)),
                ('user', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='memberships', to=settings.AUTH_USER_MODEL)),
                ('site', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='memberships', to='valves.site')),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('user', 'site'), name='one_role_per_site')],
            },
        ),
        migrations.AddConstraint(
            model_name='unit',
            constraint=models.UniqueConstraint(fields=('site', 'name'), name='unit_name_unique'),
        ),
        migrations.AddIndex(
            model_name='valve',
            index=models.Index(fields=['site', 'tag_key', 'status'], name='valve_by_tag'),
        ),
        migrations.AddConstraint(
            model_name='valve',
            constraint=models.UniqueConstraint(fields=('site', 'tag_key'), name='tag_unique_in_site'),
        ),
        migrations.AddConstraint(
            model_name='valve',
            constraint=models.CheckConstraint(condition=models.Q(('set_pressure__isnull', True), models.Q(('pressure_unit', ''), _negated=True), _connector='OR'), name='set_pressure_has_unit'),
        ),
        migrations.AddConstraint(
            model_name='valve',
            constraint=models.CheckConstraint(condition=models.Q(('consequence__range', (1, 5))), name='consequence_1_to_5'),
        ),
        migrations.AddIndex(
            model_name='event',
            index=models.Index(fields=['date'], name='valves_even_date_00350c_idx'),
        ),
        migrations.AddIndex(
            model_name='event',
            index=models.Index(fields=['outcome', 'date'], name='valves_even_outcome_d56923_idx'),
        ),
        migrations.AddConstraint(
            model_name='event',
            constraint=models.UniqueConstraint(condition=models.Q(('voided', False)), fields=('valve', 'date', 'kind'), name='one_event_of_a_kind_a_day'),
        ),
        migrations.AddConstraint(
            model_name='event',
            constraint=models.CheckConstraint(condition=models.Q(('as_found_pressure__isnull', True), models.Q(('pressure_unit', ''), _negated=True), _connector='OR'), name='as_found_has_unit'),
        ),
        migrations.AddIndex(
            model_name='changerecord',
            index=models.Index(fields=['site', 'id'], name='valves_chan_site_id_ae7594_idx'),
        ),
        migrations.AddIndex(
            model_name='changerecord',
            index=models.Index(fields=['object_type', 'object_id'], name='valves_chan_object__c47e53_idx'),
        ),
    ]
