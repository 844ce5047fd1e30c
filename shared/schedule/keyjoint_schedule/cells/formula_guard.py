"""Text that a spreadsheet would run as a formula gets a leading apostrophe in CSV, and loses it when read again."""

import polars as pl

# Apostrophes that were typed get one more as well, so that reading gives back exactly what was written.
_FORMULA = r"'*(?:\s*[=+\-@＝＋－＠]|[\t\r\n])"
_NEGATIVE_NUMBER = r"^-[0-9]+(?:\.[0-9]+)?$"
_HARMLESS_STARTS = (("0", "9"), ("A", "z"))  # ranges that hold no character with which _FORMULA can begin


def may_need_guarding(cells: pl.Series) -> bool:
    """Far quicker than guarding. Every cell begins with a character between those of the least and the greatest."""
    if not cells.count():
        return False
    lowest, highest = str(cells.min())[:1], str(cells.max())[:1]
    return not any(first <= lowest and highest <= last for first, last in _HARMLESS_STARTS)


def guarded(text: pl.Expr) -> pl.Expr:
    runs = text.str.contains(f"^{_FORMULA}") & ~text.str.contains(_NEGATIVE_NUMBER)
    return pl.when(runs).then(pl.lit("'") + text).otherwise(text)


def unguarded(text: pl.Expr) -> pl.Expr:
    return pl.when(text.str.contains(f"^'{_FORMULA}")).then(text.str.slice(1)).otherwise(text)
