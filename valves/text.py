"""Users' text, made fit to show on one line."""


def printable(text: str, instead: str = " ") -> str:
    """The text, with `instead` for each character that cannot be shown."""
    if text.isprintable():
        return text
    return "".join(character if character.isprintable() else instead for character in text)


def money_text(amount: float, currency: str) -> str:
    """Whole units, unless the amount is so small that its fraction matters, as a cost for each kilogram is."""
    return f"{amount:,.0f} {currency}" if amount >= 100 else f"{amount:g} {currency}"
