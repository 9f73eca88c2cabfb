"""Comparing the numbers in a list with ours, after a spreadsheet or a script has had its way with them."""

import re
import unicodedata

from valves.external_ids import id_key

_AS_A_QUANTITY = re.compile(r"(\d+)\.0|(\d{1,3}(?:[,. ]\d{3})+)")


def number_key(text: str) -> str:
    """As `id_key`, and 10004001.0 or 10,004,001 is 10004001."""
    if not text or (text.isascii() and text.isalnum()):
        return id_key(text)
    text = unicodedata.normalize("NFKC", text).strip()
    if quantity := _AS_A_QUANTITY.fullmatch(text):
        text = quantity[1] or re.sub(r"\D", "", quantity[2])
    return id_key(text)
