"""Checks what a user gave against a type, with pydantic, and says in plain words what was expected."""

import datetime
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from annotated_types import Ge, GroupedMetadata, Le, Lt, Predicate
from pydantic_core import CoreSchema, ErrorDetails, PydanticCustomError, ValidationError, core_schema

if TYPE_CHECKING:
    from pydantic import GetCoreSchemaHandler, TypeAdapter

#: By pydantic's name for the error.
_EXPECTED = {"bool_type": "True or False", "dict_type": "a dict", "list_type": "a list", "string_type": "text"}


@dataclass(frozen=True)
class Expected:
    """Put last in `Annotated`, this replaces pydantic's message for the type and its constraints."""

    words: str

    def __get_pydantic_core_schema__(self, source: type, handler: "GetCoreSchemaHandler") -> CoreSchema:
        return core_schema.custom_error_schema(handler(source), "expected", custom_error_message=self.words)


@dataclass(frozen=True)
class Between(GroupedMetadata):
    """A finite number, with both bounds included."""

    low: float
    high: float = math.inf
    whole: bool = False

    def __iter__(self) -> Iterator[object]:
        yield Ge(self.low)
        yield Le(self.high) if self.high < math.inf else Lt(math.inf)
        if self.whole:
            yield Predicate(_is_whole)
        top = f"to {self.high:g}" if self.high < math.inf else "up"
        yield Expected(f"a {'whole ' if self.whole else ''}number from {self.low:g} {top}")


@dataclass(frozen=True)
class Whole:
    """Put after `Between`, this tells a number that is in range, but has a fraction, only that."""

    def __get_pydantic_core_schema__(self, source: type, handler: "GetCoreSchemaHandler") -> CoreSchema:
        return core_schema.no_info_after_validator_function(self._check, handler(source))

    def _check(self, number: float) -> float:
        if not _is_whole(number):
            raise PydanticCustomError("expected", "a whole number")
        return number


@dataclass(frozen=True)
class OneOf(GroupedMetadata):
    values: tuple[object, ...]

    def __iter__(self) -> Iterator[object]:
        yield Predicate(self.values.__contains__)
        yield Expected(f"one of {', '.join(map(str, self.values))}")


@dataclass(frozen=True)
class IsoFormat(GroupedMetadata):
    def __iter__(self) -> Iterator[object]:
        yield Predicate(_is_iso_date)
        yield Expected("a date such as '2026-03-31'")


@dataclass(frozen=True)
class Length:
    """A list of `least` to `most` entries. Unlike `Expected`, it leaves each wrong entry its own mistake."""

    least: int
    most: int
    words: str

    def __get_pydantic_core_schema__(self, source: type, handler: "GetCoreSchemaHandler") -> CoreSchema:
        any_list = core_schema.list_schema(min_length=self.least, max_length=self.most)
        sized = core_schema.custom_error_schema(any_list, "expected", custom_error_message=self.words)
        return core_schema.chain_schema([sized, handler(source)])


@dataclass(frozen=True)
class Rule:
    """A rule between the keys of one record, tried once each key is right by itself."""

    #: The key to blame.
    key: str
    #: Given the record, this returns words that may follow the key, or None if all is well.
    conflict: Callable[[Any], str | None]

    def __get_pydantic_core_schema__(self, source: type, handler: "GetCoreSchemaHandler") -> CoreSchema:
        return core_schema.no_info_after_validator_function(self._check, handler(source))

    def _check(self, record: object) -> object:
        if words := self.conflict(record):
            raise PydanticCustomError("conflict", "{words}", {"key": self.key, "words": words})
        return record


@dataclass(frozen=True)
class Converted:
    """Put last in `Annotated`, this makes something else of a value that has passed its checks."""

    convert: Callable[[Any], object]

    def __get_pydantic_core_schema__(self, source: type, handler: "GetCoreSchemaHandler") -> CoreSchema:
        return core_schema.no_info_after_validator_function(self.convert, handler(source))


def _is_whole(number: float) -> bool:
    return number % 1 == 0


@lru_cache(maxsize=2**15)  # a fleet's events fall on a few thousand days
def _is_iso_date(text: str) -> bool:
    """`fromisoformat` also reads forms, such as 20260331, that NumPy would take for a year."""
    return datetime.date.fromisoformat(text).isoformat() == text


class Mistake(NamedTuple):
    #: The keys, and the positions in lists, that lead to the value.
    place: tuple[str | int, ...]
    kind: Literal["missing", "unknown", "wrong", "conflict"]
    #: Words that may follow "must be" or, for a conflict with another key, the key itself.
    expected: str
    given: object


class Mistakes(ValueError):
    def __init__(self, found: list[Mistake]) -> None:
        super().__init__(found)
        self.found = found


def validated(expected_type: Any, given: object) -> Any:
    """A copy of what was given, or Mistakes. Nothing is converted from another type, and no unknown key is let by."""
    try:
        return _adapter(expected_type).validate_python(given, strict=True, extra="forbid")
    except ValidationError as error:
        raise Mistakes([_mistake(details) for details in error.errors(include_url=False)]) from None


@cache
def _adapter(expected_type: Any) -> "TypeAdapter[Any]":
    # Most commands check nothing, and this import would slow the start of each.
    from pydantic import TypeAdapter

    return TypeAdapter(expected_type)


def _mistake(details: ErrorDetails) -> Mistake:
    place, error, given = details["loc"], details["type"], details["input"]
    if error == "missing":
        return Mistake(place, "missing", "", None)
    if error in ("extra_forbidden", "invalid_key"):
        return Mistake(place, "unknown", "", given)
    if error == "conflict":
        return Mistake((*place, details["ctx"]["key"]), "conflict", details["msg"], given)
    if error == "literal_error":
        return Mistake(place, "wrong", f"one of {details['ctx']['expected']}", given)
    return Mistake(place, "wrong", _EXPECTED.get(error, details["msg"]), given)
