"""Checks the change log's chain, the record and its users against the log, and stored files against their hashes.

Each check yields one sentence for each thing that it finds altered.
"""

from collections.abc import Iterator

from django.apps import apps

from valves.integrity.chain import check_chain
from valves.integrity.rows import check_rows
from valves.integrity.stored_files import check_files, check_source_files
from valves.integrity.users import check_users
from valves.models import Tracked, Valve
from valves.models.valves import tag_key

__all__ = ["check_chain", "check_files", "check_record"]


def check_record() -> Iterator[str]:
    for model in apps.get_models():
        if issubclass(model, Tracked) and not model._meta.proxy:
            yield from check_rows(model)
    for pk, tag, key in Valve.objects.order_by("pk").values_list("pk", "tag", "tag_key").iterator():
        if tag_key(tag) != key:
            yield f"Valve {pk} ({tag}): the key it is looked up by was altered."
    yield from check_users()
    yield from check_source_files()
