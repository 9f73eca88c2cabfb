"""Reading back what a PDF prints."""

import io
from functools import lru_cache

from pypdf import PdfReader


def pages_of(pdf):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(pdf)).pages]


@lru_cache(maxsize=4)
def text_of(pdf):
    return " ".join(pages_of(pdf))


def prints(pdf, words):
    """Whether the words are there, wherever the lines happen to break."""
    return "".join(words.split()) in "".join(text_of(pdf).split())
