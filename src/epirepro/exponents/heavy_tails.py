"""Whether the growth rate has a variance under the background's law, and control variates that give it one.

As in `blocks.py`, u holds the rare infected states, y the background, and du = A(y) u dt plus noise.
"""

from dataclasses import dataclass, replace

import numpy as np

from epirepro.analysis.stationary.tails import has_moment, is_tight, tail_index
from epirepro.errors import UndefinedError
from epirepro.exponents.linearisation import Linearisation
from epirepro.numerics.tolerances import NEGLIGIBLE, RANK, ROUNDING, TINY
from epirepro.reasons import Reason

#: Below this tail index a state has no fourth moment, so even the spread of its averages is poorly known.
_HEAVY = 4.0
#: The growth of a rate with a state is measured between these multiples of it.
_FAR = np.array([1e10, 1e12])
#: A rate counts as constant if its degree in a state is below _CONSTANT, and as linear if that is within _LINEAR of 1.
_CONSTANT, _LINEAR = 0.01, 1e-3
#: A top eigenvalue below this share of the matrix is zero; a multiple zero is found only to a root of the rounding.
_NILPOTENT = 1e-4
#: Matrices share an eigenvector if it holds for each to this share.
_SHARED = 1e-7


@dataclass(frozen=True)
class Controls:
    #: Weights for u and slopes for y, as `projected` takes them.
    slopes: np.ndarray
    weights: np.ndarray | None = None
    #: The tail index that they are for; 0 if none are needed.
    tail: float = 0.0
    #: Whether the rate grows with a state of whose tail the equations say nothing, so that the sample must show it.
    is_unsure: bool = False


def perron_weights(matrices: np.ndarray) -> np.ndarray:
    """The left eigenvectors (…, state) of the top eigenvalues. Along them a linear system grows most evenly."""
    values, vectors = np.linalg.eig(np.swapaxes(matrices, -1, -2))
    top = np.take_along_axis(vectors, values.real.argmax(axis=-1)[..., None, None], axis=-1)[..., 0]
    return np.asarray(np.abs(top))


def heavy_tail_controls(linear: Linearisation, can_control: bool) -> Controls:
    """The controls that leave the growth rate a variance. An UndefinedError says that there are none.

    Where the rate grows in proportion to a heavy-tailed state, a multiple of the drift of y takes that part away.
    That needs `can_control`, which holds for a measurement that integrates the rate. Nothing takes away a rise of the
    noise's variance, which enters the rate through Ito's term. The states of y are the first `linear.split`.
    """
    block, slopes = linear.block, np.zeros(linear.split)
    if linear.background.is_at_equilibrium or not linear.background.is_random:
        return Controls(slopes)
    far = [_Far.along(linear, k) for k in range(linear.split)]
    tails = [_tail_of(linear, state) for state in block.background]
    rising = [k for k in range(linear.split) if not far[k].degree < _CONSTANT]
    noisier = [k for k in range(linear.split) if far[k].degree_of_variance > _CONSTANT]
    is_unsure = any(tails[k] is None for k in (*rising, *noisier))
    heavy = {k: tail for k, tail in enumerate(tails) if tail is not None and tail < _HEAVY}
    for k in set(heavy) & set(noisier):
        _require_variance(block.linear.states[k], heavy[k], round(far[k].degree_of_variance, 2))
    if not set(heavy) & set(rising):
        return Controls(slopes, is_unsure=is_unsure)
    return replace(_cancelling(linear, far, heavy, can_control), is_unsure=is_unsure)


def _cancelling(linear: Linearisation, far: list["_Far"], heavy: dict[int, float], can_control: bool) -> Controls:
    """The multiples of the `heavy` states' drifts that cancel the rise of the growth rate with them.

    `heavy` gives those states' tail indices. A drift has the mean zero, so subtracting it leaves the exponent as it is.
    It raises if some state's part is not cancelled, and then leaves the rate without a variance.
    """
    block, states = linear.block, list(heavy)
    slopes_of_a = np.array([far[k].slope_of_matrix for k in states])
    slopes_of_drifts = np.array([far[k].slope_of_drift[states] for k in states])

    # Measured along a left eigenvector that the slopes of A share, the growth rate rises linearly with each state.
    weights = _common_weights(slopes_of_a) if block.keeps_signs and can_control else None
    rises = np.zeros(len(states)) if weights is None else weights @ slopes_of_a @ weights / (weights @ weights)
    multiples = np.zeros(linear.split)
    multiples[states] = np.linalg.lstsq(slopes_of_drifts, rises, rcond=None)[0]
    is_cancelled = np.abs(rises - slopes_of_drifts @ multiples[states]) < NEGLIGIBLE * np.abs(rises)

    for k, cancels in zip(states, is_cancelled, strict=True):
        # Along shared weights the rate grows as A's top eigenvalue does, which may be slower than its entries.
        degree = far[k].degree if weights is None else _degree(np.linalg.eigvals(far[k].matrices).real.max(axis=1))
        has_mean, is_linear = heavy[k] > 1, abs(degree - 1) < _LINEAR
        if not (cancels and has_mean and is_linear):
            _require_variance(block.linear.states[k], heavy[k], round(degree, 2))
    return Controls(multiples, weights, min(heavy.values()) if can_control else 0.0)


@dataclass(frozen=True)
class _Far:
    """The matrix A at two points where one state of y is huge, and the slopes of A and of the drift between them."""

    matrices: np.ndarray
    slope_of_matrix: np.ndarray
    slope_of_drift: np.ndarray
    #: The power of that state with which the variance of the noise on u grows.
    degree_of_variance: float

    @classmethod
    def along(cls, linear: Linearisation, state: int) -> "_Far":
        """Measure the block at two points where this state of y is multiplied by `_FAR`."""
        block, y = linear.block, np.tile(linear.y[:, None], 2)
        y[state] *= _FAR
        matrices, distance = block.matrices(0, y, linear.p), np.diff(y[state])
        drifts = block.linear.mean_field.field(0, np.vstack([y, np.ones((block.size, 2))]), linear.p)
        variances = (block.noises(0, y, linear.p) ** 2).sum(axis=(1, 2, 3))
        with np.errstate(all="ignore"):  # a state that is zero has no slope, and no heavy tail either
            slopes = np.diff(matrices, axis=0)[0] / distance, np.diff(drifts)[:, 0] / distance
        return cls(matrices, *slopes, _degree(variances))

    @property
    def degree(self) -> float:
        """The power of that state with which A grows."""
        return _degree(np.abs(self.matrices).max(axis=(1, 2)))


def _require_variance(name: str, tail: float, degree: float) -> None:
    """Raise if a rate that grows with this power of a state has no variance.

    It has one only if the tail index is above twice the power.
    """
    if degree > 0 and tail <= 2 * degree:
        bound = f"as low as {tail:.4g}" if tail else "below 1"
        raise UndefinedError(
            f"there is no estimate: the tail index of {name} may be {bound}, "
            "so the growth rate has no variance, and no average has an honest interval",
            reason=Reason.HEAVY_TAIL,
        )


def _tail_of(linear: Linearisation, state: int) -> float | None:
    """A lower bound on the state's tail index: 0 if it is stationary and may have no mean, None if nothing is known."""
    subsystem = linear.background.narrowed([state])
    if not subsystem.is_random or has_moment(subsystem, _HEAVY, [state]):
        return _HEAVY  # how much lighter it is does not matter
    return tail_index(subsystem, [state]) or (0.0 if is_tight(subsystem) else None)


def _common_weights(matrices: np.ndarray) -> np.ndarray | None:
    """A left eigenvector, with no negative element, that these matrices share."""
    total = matrices.sum(axis=0)
    size = np.abs(total).max()
    if np.linalg.eigvals(total).real.max() > _NILPOTENT * size:
        weights = perron_weights(total)
        weights *= weights > RANK * weights.max()
    else:
        # Infection passes through a latent stage, so the slopes have no positive eigenvalue. Only the rows of the
        # later stages are zero, and weights on those alone are a left eigenvector for the eigenvalue 0.
        weights = 1.0 * (np.abs(total) <= ROUNDING * size).all(axis=1)
    if not weights.any():
        return None
    rates = weights @ matrices @ weights / (weights @ weights)
    return weights if np.allclose(weights @ matrices, rates[:, None] * weights, 0, _SHARED * size) else None


def _degree(values: np.ndarray) -> float:
    """The power with which a rate grows between the two far points."""
    with np.errstate(all="ignore"):
        return float(np.log((abs(values[1]) + TINY) / (abs(values[0]) + TINY)) / np.log(_FAR[1] / _FAR[0]))
