"""A number as a paper prints it. Its digits are the only tolerance."""

import re
from dataclasses import dataclass
from decimal import Decimal

from epirepro.errors import InputError
from epirepro.expressions.parser import COMMA_HINT
from epirepro.expressions.tokens import plain

_PRINTED = re.compile(r"([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+))(?:(?:[eE]|\*10\^)\(?([-+]?[0-9]{1,3})\)?)?")
#: Rounding error is removed at this many digits, so that 0.6 computed as 0.59999999999999998 truncates to 0.6.
_TRUSTED_DIGITS = 14


@dataclass(frozen=True)
class Printed:
    digits: Decimal

    @classmethod
    def parse(cls, text: str) -> "Printed":
        match = _PRINTED.fullmatch(re.sub(r"\s*(\*|\^)\s*", r"\1", plain(text).replace("**", "^")))
        if match is None or len(text) > 40 or abs(int(match[2] or 0)) > 250:
            raise InputError(f"'{text}' is not a printed number such as 2.1279 or 9.13e-11; {COMMA_HINT}")
        return cls(Decimal(match[1]).scaleb(int(match[2] or 0)))

    @property
    def value(self) -> float:
        return float(self.digits)

    @property
    def unit(self) -> Decimal:
        """The value of the last printed place."""
        return Decimal(1).scaleb(int(self.digits.as_tuple().exponent))

    @property
    def significant(self) -> int:
        return len(self.digits.as_tuple().digits)

    def rounds_from(self, value: float) -> bool:
        """Digits beyond the trusted ones are another program's rounding error, and are not compared."""
        slack = max(self.unit / 2, abs(self.digits).scaleb(-_TRUSTED_DIGITS))
        return abs(self._exact(value) - self.digits) <= slack

    def truncates_from(self, value: float) -> bool:
        exact = self._exact(value)
        return exact * self.digits >= 0 and 0 <= abs(exact) - abs(self.digits) < self.unit

    def matches(self, value: float) -> bool:
        return self.rounds_from(value) or self.truncates_from(value)

    def _exact(self, value: float) -> Decimal:
        return Decimal(f"{value:.{max(_TRUSTED_DIGITS, self.significant + 1)}g}")


_LONGEST_COMPLEX = 90
_DECIMAL = r"(?:\d+\.?\d*|\.\d+)(?:(?:[eE]|\*10\^)\(?[-+]?\d+\)?)?"
_COMPLEX = re.compile(
    rf"(?:(?P<real>[-+]?{_DECIMAL})(?=[-+±]|$))?"
    rf"(?:(?P<sign>[-+±]?)(?:(?P<before>{_DECIMAL})\*?[ijI]|[ijI]\*?(?P<after>{_DECIMAL})))?"
)


def complex_parts(text: str) -> list[tuple[str, str | None]]:
    """The real part and the signed imaginary part, as printed, of one eigenvalue or of a pair."""
    typed = re.sub(r"\+/?-|∓", "±", re.sub(r"\s*([-+±∓*^/ijI])\s*", r"\1", plain(text)))
    match = _COMPLEX.fullmatch(typed) if 0 < len(typed) <= _LONGEST_COMPLEX else None
    if match is None:
        raise InputError(f"'{text}' is not a printed eigenvalue such as -0.25, -0.1 + 0.3i or -0.1 ± 0.3i")
    real, size = match["real"] or "0", match["before"] or match["after"]
    for part in (real, size or "0"):
        Printed.parse(part)
    if size is None:
        return [(real, None)]
    return [(real, sign + size) for sign in {"±": ["", "-"], "-": ["-"]}.get(match["sign"], [""])]
