import json
from zipfile import ZipFile

_DUMP = """
import hashlib, json
from django.apps import apps
from django.conf import settings
from django.db.models import JSONField

found = {}
for model in apps.get_models(include_auto_created=True):
    rows = model._base_manager.order_by("pk")
    found[model._meta.label_lower] = list(rows.values())
    for field in model._meta.fields:
        if isinstance(field, JSONField):
            found[f"{field} is missing"] = list(rows.filter(**{f"{field.name}__isnull": True}).values_list("pk"))
found["files"] = {path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in settings.FILES_DIR.glob("*/*")}
print(json.dumps(found, default=repr))
"""


def contents(installation):
    """Every row, as the product's own models read it, and every file."""
    return json.loads(installation.python(_DUMP))


def rewritten(backup, target, change):
    """A copy of a backup, after `change(members, manifest)`."""
    with ZipFile(backup) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(members.pop("manifest.json"))
    change(members, manifest)
    with ZipFile(target, "w") as archive:
        for name, content in (members | {"manifest.json": json.dumps(manifest)}).items():
            archive.writestr(name, content)
    return target
