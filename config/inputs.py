"""How commands read the files and the options that they are given."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from django.core.management import CommandError

if TYPE_CHECKING:
    from valves.importing.sheets import Source


def source_at(path: Path) -> "Source":
    from valves.importing.sheets import source_of

    try:
        with path.open("rb") as file:
            return source_of(path.name, file)
    except OSError as error:
        raise CommandError(f"cannot read {path}: {error.strerror}") from None


def pairs_of(options: Iterable[str], usage: str) -> dict[str, str]:
    """Options of the form NAME=VALUE. A name may itself hold an equals sign."""
    pairs = {}
    for option in options:
        name, equals, value = option.rpartition("=")
        if not equals:
            raise CommandError(f"{usage}, not {option!r}")
        pairs[name.strip()] = value.strip()
    return pairs
