"""Numbers as people read them. The files keep every digit."""

import math


def amount(value: float, digits: int = 6) -> str:
    """About `digits` significant digits, but never fewer than the whole part has."""
    if not 1e-4 <= abs(value) < 1e15:
        return f"{value + 0.0:.{digits}g}"
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value))))
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def data_size(size_bytes: int) -> str:
    for unit, worth in (("GB", 1e9), ("MB", 1e6), ("kB", 1e3)):
        if size_bytes >= worth:
            return f"{size_bytes / worth:,.1f} {unit}"
    return f"{size_bytes} bytes"
