"""Numbers as people and spreadsheets write them: with either decimal mark, in groups, or as money."""

import math
import re
from typing import NamedTuple

_PLAIN = re.compile(r"[-+]?(?:[0-9]+|(?:0|[0-9]{4,}|)\.[0-9]+|[0-9]+\.(?:[0-9]{0,2}|[0-9]{4,}))")
_CURRENCY = r"[A-Z]{0,3}[$¢£¤¥֏฿\u20a0-\u20c0\uffe5]|[A-Z]{3}|kr\.?|zł|Kč|Ft|lei|S?Fr\.|Rs\.?|円|元"
_AMOUNT = re.compile(
    rf"(?P<sign>[-+(]?) ?(?P<before>{_CURRENCY})? ?(?P<inner>[-+(]?)"
    rf"(?P<digits>[0-9.,](?:[0-9.,' ]*[0-9]|[.,])?)(?:[.,]--?|[.,])?(?P<exponent>[eE][-+]?[0-9]+)?"
    rf" ?(?P<after>%|{_CURRENCY})?(?P<close>[-)]?)"
)
_FULL_WIDTH = {chr(ord(mark) + 0xFEE0): mark for mark in "0123456789.,+-%$"}
_TYPOGRAPHY = str.maketrans(
    {"\u2212": "-", "\u2013": "-", "\u2019": "'"} | dict.fromkeys("\xa0\u2009\u202f", " ") | _FULL_WIDTH
)
_LONGEST = 400


def _spelling(decimal: str, other: str) -> re.Pattern[str]:
    """Digits with this decimal mark. They are in groups of three, or of two and three as in India."""
    grouped = rf"[1-9][0-9]{{0,2}}([{other}' ])(?:[0-9]{{3}}\1)*[0-9]{{3}}"
    indian = "" if other == "." else r"|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}"
    return re.compile(rf"(?:[0-9]+|{grouped}{indian})(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+")


_SPELLINGS = {".": _spelling(".", ","), ",": _spelling(",", ".")}


class Number(NamedTuple):
    """The value of a text with a decimal point, and with a decimal comma. NaN where that reading is impossible."""

    by_point: float
    by_comma: float
    currency: str = ""

    @property
    def value(self) -> float:
        """With no other number to go by, a decimal point is the likelier."""
        return self.by_comma if math.isnan(self.by_point) else self.by_point


NO_NUMBER = Number(math.nan, math.nan)


def read_number(text: str) -> Number:
    """Both readings of a text.

    >>> read_number("12.000"), read_number("1 250,75 €")
    (Number(by_point=12.0, by_comma=12000.0, currency=''), Number(by_point=nan, by_comma=1250.75, currency='€'))
    """
    if _PLAIN.fullmatch(text):  # Most cells are plain, and this path is several times quicker.
        return Number(float(text), math.nan if "." in text else float(text))
    amount = _AMOUNT.fullmatch(text.translate(_TYPOGRAPHY)) if len(text) < _LONGEST else None
    if amount is None or (amount["before"] and amount["after"]):
        return NO_NUMBER
    signs = amount["sign"] + amount["inner"] + amount["close"]
    if signs not in ("", "+", "-", "()"):  # Accountants put a negative amount in brackets.
        return NO_NUMBER
    unit = amount["before"] or amount["after"] or ""
    factor = (-1 if signs in ("-", "()") else 1) * (100 if unit == "%" else 1)

    def value(decimal: str) -> float:
        if not _SPELLINGS[decimal].fullmatch(amount["digits"]):
            return math.nan
        digits = re.sub(f"[^0-9{decimal}]", "", amount["digits"]).replace(",", ".")
        return float(digits + (amount["exponent"] or "")) / factor

    by_point, by_comma = value("."), value(",")
    if amount["exponent"] and by_point != by_comma:  # Scientific notation has no thousands.
        by_point, by_comma = (math.nan, by_comma) if "," in amount["digits"] else (by_point, math.nan)
    return Number(by_point, by_comma, "" if unit == "%" else unit)
