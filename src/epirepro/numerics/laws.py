"""The named laws: those that the marks of jumps may have, and those that papers give as stationary."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from epirepro.numerics.tolerances import TINY

#: Each law's arguments. The stepping loop knows the law of a mark by its position here.
LAWS = {
    "uniform": ("lowest", "highest"),
    "normal": ("mean", "standard deviation"),
    "lognormal": ("mean of the logarithm", "its standard deviation"),
    "exponential": ("mean",),
    "gamma": ("shape", "scale"),
    "beta": ("a", "b"),
    "inverse_gamma": ("shape", "scale"),
}
#: A mark with a few values. Its arguments are those values, and then their probabilities.
DISCRETE = "discrete"


def outcomes(arguments: Sequence[Any]) -> tuple[Sequence[Any], Sequence[Any]]:
    """The values and the probabilities among the arguments of a discrete law."""
    half = len(arguments) // 2
    return arguments[:half], arguments[half:]


def is_valid(law: str, arguments: Sequence[Any]) -> Any:
    """Whether the law exists for these arguments, which may be arrays."""
    first, last = arguments[0], arguments[-1]
    if law == "uniform":
        return first <= last
    return last >= 0 if law in ("normal", "lognormal", "exponential") else (first > 0) & (last > 0)


def quantile(law: str, arguments: Sequence[Any], log_odds: Any) -> Any:
    """The quantile at the probability 1/(1 + exp(-log_odds)), accurate in both tails. NaN for invalid arguments."""
    first, last = np.where(is_valid(law, arguments), arguments[0], np.nan), arguments[-1]
    below, above = 1 / (1 + np.exp(-log_odds)), 1 / (1 + np.exp(log_odds))
    if law == "uniform":
        return first * above + last * below
    if law == "exponential":
        return first * np.logaddexp(0, log_odds)
    from scipy import special  # slow to import

    if law == "gamma":
        return last * np.where(log_odds < 0, special.gammaincinv(first, below), special.gammainccinv(first, above))
    if law == "inverse_gamma":
        return last / quantile("gamma", [first, 1.0], -log_odds)
    if law == "beta":
        return np.where(log_odds < 0, special.betaincinv(first, last, below), special.betainccinv(first, last, above))
    normal = first - last * np.sign(log_odds) * special.ndtri(np.minimum(below, above))
    return np.exp(normal) if law == "lognormal" else normal


@dataclass(frozen=True)
class NamedLaw:
    """A law of two arguments that a paper gives as stationary."""

    name: str
    first: float
    second: float

    def quantiles(self, levels: np.ndarray) -> np.ndarray:
        return np.asarray(quantile(self.name, [self.first, self.second], np.log(levels / (1 - levels))))

    def cdf(self, x: np.ndarray) -> np.ndarray:
        """The distribution function. `first` and `second` have the meanings that `LAWS` lists."""
        from scipy import special  # slow to import

        a, b, positive = self.first, self.second, np.maximum(x, TINY)
        functions = {
            "normal": lambda: special.ndtr((x - a) / b),
            "lognormal": lambda: special.ndtr((np.log(positive) - a) / b),
            "gamma": lambda: special.gammainc(a, np.maximum(x, 0) / b),
            "beta": lambda: special.betainc(a, b, np.clip(x, 0, 1)),
            "inverse_gamma": lambda: special.gammaincc(a, b / positive),
        }
        with np.errstate(over="ignore"):
            return np.asarray(functions[self.name]())

    def __str__(self) -> str:
        return f"{self.name.replace('_', ' ')}({self.first:.5g}, {self.second:.5g})"
