"""Keeps secrets out of the log."""

import logging
import re

_SECRET_PATH = re.compile(r"(/(?:calendar|setup|password)/)\S+")


def hide_secret_paths(record: logging.LogRecord) -> bool:
    """Django logs the path of a request that fails, and the paths of feeds and one-time links are their secrets."""
    record.msg, record.args = _SECRET_PATH.sub(r"\1...", record.getMessage()), ()
    return True
