"""How many digits of a number the report shows."""

import math
import re

from epirepro.numerics.estimates import critical_value


def number(value: float, digits: int = 6) -> str:
    text = f"{value + 0.0:.{digits}g}"
    if "e+" in text and abs(float(text)) < 1e6:
        return f"{float(text):.0f}"
    return re.sub(r"e\+?(-?)0*(?=\d)", r"e\1", text)


def digits_for(value: float, uncertainty: float) -> int:
    """Enough significant digits to reach the second digit of the uncertainty."""
    if not value or not uncertainty:
        return 6
    return min(max(math.floor(math.log10(abs(value))) - math.floor(math.log10(uncertainty)) + 2, 2), 8)


def with_error(value: float, standard_error: float) -> str:
    """A value with the half-width of its interval, as in the notes on claims."""
    error = critical_value() * standard_error
    return f"{number(value, digits_for(value, error))} ± {number(error, 2)}" if error else number(value)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
