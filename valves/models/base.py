"""What the record's models share."""

from typing import Any, ClassVar, NoReturn

from django.apps import apps
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models


def between(low: float, high: float) -> list[Any]:
    return [MinValueValidator(low), MaxValueValidator(high)]


class Tracked(models.Model):
    """A row whose every change is in the change log, and which `verify` compares with that log."""

    #: Bookkeeping fields that the log leaves out.
    untracked: ClassVar[frozenset[str]] = frozenset()

    class Meta:
        abstract = True

    def delete(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError(f"A {self._meta.verbose_name} is never erased.")

    @classmethod
    def log_names(cls) -> list[str]:
        """The object types under which the log files this table's rows: its model's label, and its proxies'."""
        table = cls._meta.concrete_model
        return [model._meta.label_lower for model in apps.get_models() if model._meta.concrete_model is table]

    def log_scope(self) -> tuple[int | None, int | None]:
        """The site and the valve under which this row's changes are filed."""
        if (valve := getattr(self, "valve", None)) is not None:
            return valve.site_id, valve.pk
        return getattr(self, "site_id", None), None


class AppendOnlyQuerySet(models.QuerySet[Any]):
    def update(self, **kwargs: Any) -> NoReturn:
        raise TypeError(f"A {self.model._meta.verbose_name} is never edited.")

    def delete(self) -> NoReturn:
        raise TypeError(f"A {self.model._meta.verbose_name} is never erased.")


class AppendOnly(models.Model):
    """A row that is written once, in bulk, by its service."""

    objects = AppendOnlyQuerySet.as_manager()

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError(f"A {self._meta.verbose_name} is never edited.")

    def delete(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError(f"A {self._meta.verbose_name} is never erased.")
