"""The eigenvalues of a Jacobian, and the one rule by which they show stability."""

from collections.abc import Sequence

import numpy as np

from epirepro.numerics.probes import finite_part
from epirepro.numerics.tolerances import NEUTRAL, TINY

#: A mode that is slower than this share of the fastest would take too long for any solver to wait for.
_TOO_SLOW = 1e-7


class Spectrum:
    """Eigenvalues, with the size below which a rate among them counts as zero."""

    def __init__(self, eigenvalues: np.ndarray) -> None:
        self.eigenvalues = eigenvalues
        #: The largest modulus, and the largest real part.
        self.fastest = float(np.abs(eigenvalues).max(initial=0))
        self.growth_rate = float(eigenvalues.real.max(initial=-np.inf))
        #: A rate below this is what rounding leaves of zero.
        self.zero = NEUTRAL * self.fastest

    @classmethod
    def of(cls, jacobian: np.ndarray, among: Sequence[int] | None = None) -> "Spectrum":
        """The spectrum of the Jacobian, or of its rows and columns `among` some states."""
        matrix = jacobian if among is None else jacobian[np.ix_(among, among)]
        return cls(np.linalg.eigvals(finite_part(matrix)))

    @property
    def is_stable(self) -> bool:
        return self.growth_rate < -self.zero

    @property
    def is_unstable(self) -> bool:
        return self.growth_rate > self.zero

    @property
    def instability(self) -> float:
        """The largest real part as a share of its eigenvalue's size: -1 without oscillation, and 0 at a Hopf point."""
        return float((self.eigenvalues.real / (np.abs(self.eigenvalues) + TINY)).max(initial=-1))

    @property
    def neutral(self) -> int:
        """The number of eigenvalues that are zero."""
        return int((np.abs(self.eigenvalues) <= self.zero).sum())

    @property
    def not_decaying(self) -> int:
        """The number of eigenvalues whose real part is not negative."""
        return int((self.eigenvalues.real >= -self.zero).sum())

    @property
    def slowest_decay(self) -> float:
        """The smallest real part, in size, that is not zero; infinite if there is none."""
        rates = np.abs(self.eigenvalues.real)
        return float(rates[rates > self.zero].min(initial=np.inf))

    def slowest(self, share: float = _TOO_SLOW) -> float:
        """The smallest modulus above this share of the fastest; infinite if there is none."""
        rates = np.abs(self.eigenvalues)
        return float(rates[rates > share * self.fastest].min(initial=np.inf))
