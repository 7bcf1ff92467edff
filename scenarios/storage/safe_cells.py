"""Text for CSV cells that a spreadsheet must not run, nor a terminal obey."""

FORMULA_STARTS = ("=", "+", "-", "@")


def as_text(cell: str) -> str:
    shown = printable(cell)
    return f"'{shown}" if shown.lstrip().startswith(FORMULA_STARTS) else shown


def printable(text: str) -> str:
    """Control characters spelt out, as in `\\x1b`."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)
