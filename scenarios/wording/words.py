"""Phrases that refusals share."""

import difflib
from collections.abc import Iterable

_LONGEST_QUOTE = 40


def quoted(value: object) -> str:
    if isinstance(value, int) and value.bit_length() > 1000:
        return "a vast number"  # Python refuses to print it.
    text = value if isinstance(value, str) else repr(value)
    text = text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…"
    return f"'{text}'" if isinstance(value, str) else text


def listed(names: Iterable[str], most: int = 8) -> str:
    every = [quoted(name)[1:-1] for name in names]
    rest = f" and {len(every) - most:,} more" if len(every) > most else ""
    return ", ".join(every[:most]) + rest


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of a refusal that offers the nearest known word, if one is near."""
    by_folded = {name.casefold(): name for name in known}
    near = difflib.get_close_matches(word.casefold()[:100], by_folded, n=1, cutoff=0.7)
    return f"; did you mean {by_folded[near[0]]}?" if near else ""
