"""Calendar arithmetic on days counted from 1970-01-01."""

import datetime
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from analyses.methods.arrays import Floats, Ints

DAYS_PER_YEAR = 365.25
DAYS_PER_MONTH = 30.4375
#: Stands for "no date". It is later than any real date, so the earlier of it and a date is that date.
NO_DAY = 2_000_000
_EPOCH = datetime.date(1970, 1, 1).toordinal()


def day_of(date: datetime.date) -> int:
    return date.toordinal() - _EPOCH


def date_of(day: int) -> datetime.date:
    return datetime.date.fromordinal(day + _EPOCH)


def days_of(iso_dates: list[str | None]) -> Ints:
    days = np.array(iso_dates, dtype="datetime64[D]")
    return np.where(np.isnat(days), NO_DAY, days.astype(np.int64))


def iso_dates(days: Ints) -> list[str | None]:
    distinct, positions = np.unique(days, return_inverse=True)
    texts = np.where(distinct >= NO_DAY, np.array(None), np.datetime_as_string(distinct.astype("datetime64[D]")))
    return texts[positions].tolist()


def run_months(days: Ints) -> Floats:
    """days / 30.4375, rounded half up."""
    return np.floor(np.maximum(days, 0) / DAYS_PER_MONTH + 0.5)


def _month_of(days: Ints) -> Ints:
    return days.astype("datetime64[D]").astype("datetime64[M]").astype(np.int64)


def _first_day(months: Ints) -> Ints:
    return months.astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)


def add_months(days: ArrayLike, months: ArrayLike) -> Ints:
    """Keeps the day of the month, or takes the month's last: 2024-08-31 + 18 months = 2026-02-28."""
    start = np.asarray(days, dtype=np.int64)
    month = _month_of(start)
    target = month + np.asarray(months, dtype=np.int64)
    moved = np.minimum(_first_day(target) + (start - _first_day(month)), _first_day(target + 1) - 1)
    return np.where(start >= NO_DAY, NO_DAY, moved)


def end_of_next_year(days: Ints) -> Ints:
    """31 December of the year after each day's."""
    year = days.astype("datetime64[D]").astype("datetime64[Y]").astype(np.int64)
    return np.where(days >= NO_DAY, NO_DAY, _first_day((year + 2) * 12) - 1)


@lru_cache(maxsize=1 << 16)
def months_after(date: datetime.date, months: int) -> datetime.date:
    return date_of(int(add_months(day_of(date), months)))


def whole_months(start: Ints, end: Ints) -> Ints:
    """The most months that can be added to `start` without passing `end`."""
    months = _month_of(end) - _month_of(start)
    return months - (add_months(start, months) > end)
