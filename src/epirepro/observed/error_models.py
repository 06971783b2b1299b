"""How a reported value scatters about the model's mean."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import special

#: The least and the greatest dispersion. The least lognormal scatter, 0.1 %, is well above the ODE solver's error.
DISPERSIONS = {"poisson": (0.0, 0.0), "negative_binomial": (1e-8, 50.0), "lognormal": (1e-6, 50.0)}
#: A mean count is never taken as less, so that a case where the model has none is very unlikely but not impossible.
_LEAST_COUNT = 1e-10
#: NumPy draws Poisson counts with means up to about 1e18.
_GREATEST_COUNT = 1e17


@dataclass(frozen=True)
class Errors:
    """Counts have the variance mean + dispersion mean^2; `lognormal` has log(value + offset) of variance dispersion."""

    name: str
    dispersion: float
    offset: float = 0.0

    @classmethod
    def named(cls, name: str, observed: np.ndarray) -> "Errors":
        if name != "lognormal":
            return cls(name, 0.0)
        # Zero has no logarithm: add half the smallest value if there are zeros, and otherwise next to nothing.
        return cls(name, 0.0, float(observed[observed > 0].min() * (0.5 if (observed == 0).any() else 1e-9)))

    @property
    def counts(self) -> bool:
        return self.name != "lognormal"

    def at(self, dispersion: float) -> "Errors":
        return replace(self, dispersion=dispersion)

    def size(self, mean: np.ndarray) -> np.ndarray:
        """The mean as a positive number, of which logarithms and ratios can be taken."""
        return np.clip(mean, _LEAST_COUNT, _GREATEST_COUNT) if self.counts else np.maximum(mean, 0) + self.offset

    def spread(self, mean: np.ndarray) -> np.ndarray:
        """The standard deviation as a share of the mean."""
        return np.sqrt(self.dispersion + self.counts / self.size(mean))

    def residuals(self, observed: np.ndarray, mean: np.ndarray) -> np.ndarray:
        """Deviance residuals: their squares sum to -2 log likelihood, up to a constant."""
        mean = self.size(mean)
        if not self.counts:
            return np.asarray(np.log(self.size(observed) / mean) / np.sqrt(self.dispersion))
        excess = observed - mean
        if self.dispersion:
            shape = 1 / self.dispersion
            excess = (observed + shape) * np.log1p(excess / (mean + shape))
        deviance = 2 * (special.xlogy(observed, observed / mean) - excess)
        return np.asarray(np.sign(observed - mean) * np.sqrt(np.maximum(deviance, 0)))

    def log_likelihood(self, observed: np.ndarray, mean: np.ndarray) -> float:
        """The log likelihood, up to terms without the dispersion, which must be positive."""
        if not self.counts:
            return float(-(self.residuals(observed, mean) ** 2 + np.log(self.dispersion)).sum() / 2)
        mean, shape = self.size(mean), 1 / self.dispersion
        terms = -special.betaln(shape, observed + 1) - np.log(observed + shape) - shape * np.log1p(mean / shape)
        return float((terms - observed * np.log1p(shape / mean)).sum())

    def draw(self, mean: np.ndarray, random: np.random.Generator) -> np.ndarray:
        mean = self.size(mean)
        if not self.counts:
            return np.asarray(mean * np.exp(np.sqrt(self.dispersion) * random.normal(size=mean.shape)) - self.offset)
        if self.dispersion:
            mean = self.size(mean * random.gamma(1 / self.dispersion, self.dispersion, mean.shape))
        return np.asarray(random.poisson(mean), float)

    def band(self, mean: np.ndarray, doubt: np.ndarray, quantile: float) -> np.ndarray:
        """The range (value, side) in which a new report may lie, if the mean's logarithm has the variance `doubt`.

        The ends are `quantile` standard deviations out. For counts, the doubt enters as further dispersion.
        """
        mean, variance = self.size(mean)[:, None], (self.dispersion + doubt)[:, None]
        ends = np.array([-quantile, quantile])
        if not self.counts:
            return np.asarray(np.maximum(mean * np.exp(np.clip(ends * np.sqrt(variance), -50, 50)) - self.offset, 0))
        shape = 1 / np.clip(variance, *DISPERSIONS["negative_binomial"])
        return _count_quantile(special.ndtr(ends), shape, mean)


def _count_quantile(level: np.ndarray, shape: np.ndarray, mean: np.ndarray) -> Any:
    from scipy.stats import nbinom  # slow to import, and only counts need it

    return nbinom.ppf(level, shape, shape / (shape + mean))
