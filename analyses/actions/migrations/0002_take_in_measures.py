"""Each measure becomes an action with the same id, so its addresses and its entries in the change log still fit it."""

from django.core.management.color import no_style
from django.db import migrations
from django.db.models import F

KEPT = ("id", "mode_id", "description", "owner", "due", "done_on", "withdrawn", "version")


def take_in_measures(apps, schema_editor):
    Measure, Action = apps.get_model("reliability", "Measure"), apps.get_model("actions", "Action")
    measures = Measure.objects.values(*KEPT, site_id=F("mode__site"))
    Action.objects.bulk_create([Action(**measure) for measure in measures], batch_size=500)
    for statement in schema_editor.connection.ops.sequence_reset_sql(no_style(), [Action]):
        schema_editor.execute(statement)


class Migration(migrations.Migration):

    dependencies = [("actions", "0001_initial")]

    operations = [migrations.RunPython(take_in_measures)]
