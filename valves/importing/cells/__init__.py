"""From one cell to one value. A parser returns the value, ``None`` for a blank, or raises ``CellError``."""
