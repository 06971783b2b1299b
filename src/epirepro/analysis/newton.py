"""Newton's method for equilibria, from many starts or for many sets of parameters at once."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from epirepro.model.field import Field
from epirepro.numerics.probes import finite_part
from epirepro.numerics.tolerances import AT_REST, LAST_DIGITS, NEGLIGIBLE, NEUTRAL, SOLVED, TINY

_ITERATIONS = 80
#: No step changes a logarithm by more than this.
_LONGEST = 2.0
#: A start is given up once a state is beyond the first, or a positive one below the second share of the population.
_DIVERGED, _LOST = 1e100, 1e-25
#: A state below this share of the population is rounding, and is set to zero.
_EMPTY = 1e-15
#: A row of the Jacobian counts as at least this share of its residual, so that a vanishing one gives no huge step.
_LEAST_ROW = 1e-8


@dataclass(frozen=True)
class Unknowns:
    """The states to solve for. The others keep their values."""

    linear: Sequence[int]
    #: Solved in logarithms with their rates per head, which removes the root at zero.
    positive: Sequence[int]
    signed: frozenset[int]
    #: Rows c for which c·x must come out as given.
    conserved: np.ndarray

    @property
    def rows(self) -> list[int]:
        return [*self.linear, *self.positive]

    @property
    def bounded(self) -> list[int]:
        """The states that are solved for as they are, and cannot be negative."""
        return [k for k in self.linear if k not in self.signed]


def newton(
    field: Field, time: float, p: np.ndarray, starts: np.ndarray, unknowns: Unknowns, totals: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Iterate from each start until its step is tiny or it is lost.

    The result is the ends (state, start), and which of them are roots. `p` and `totals` may have a column for each
    start.
    """
    x, count = np.array(starts, float), starts.shape[1]
    logs, bounded = list(unknowns.positive), unknowns.bounded
    p = np.broadcast_to(p if p.ndim == 2 else p[:, None], (len(p), count))
    totals = np.broadcast_to(totals if totals.ndim == 2 else totals[:, None], (len(totals), count))
    unsigned = [k for k in range(len(x)) if k not in unknowns.signed]
    scale = np.abs(x[unsigned]).max(axis=0, initial=0)
    scale[scale == 0] = 1
    active = np.arange(count if unknowns.rows else 0)
    with np.errstate(all="ignore"):
        for _ in range(_ITERATIONS):
            if not len(active):
                break
            moved, step = _iterate(field, time, p[:, active], x[:, active], unknowns, totals[:, active], scale[active])
            x[:, active] = moved
            lost = (np.abs(moved).max(axis=0) > _DIVERGED) | (moved[logs] < _LOST * scale[active]).any(axis=0)
            active = active[(np.abs(step).max(axis=0) >= SOLVED) & ~lost]

        # A root keeps its totals, has its positive states above rounding, and is at rest.
        size = np.abs(x[unsigned]).max(axis=0, initial=0)
        x[bounded] *= x[bounded] >= _EMPTY * np.maximum(size, SOLVED * scale)
        keeps = np.abs(unknowns.conserved @ x - totals).max(axis=0, initial=0) <= AT_REST * np.maximum(size, scale)
        established = (x[logs] > LAST_DIGITS * np.maximum(size, NEGLIGIBLE * scale)).all(axis=0) & (size < _DIVERGED)
    keeps[active] &= not logs  # one that is still moving may only be sliding towards zero infection
    return x, keeps & established & at_rest(field, time, p, x, unknowns.rows)


def _iterate(
    field: Field, time: float, p: np.ndarray, x: np.ndarray, unknowns: Unknowns, totals: np.ndarray, scale: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """One damped step from the points x: where it leads, and its length in units of each state's own size."""
    logs, bounded, rows, conserved = list(unknowns.positive), unknowns.bounded, unknowns.rows, unknowns.conserved
    rates, jacobian = field(time, x, p), finite_part(field.jacobians(time, x, p))
    jacobian[:, logs, logs] -= (rates[logs] / x[logs]).T  # these equations are solved per head
    units = np.maximum(np.abs(x), 1.0)
    units[logs] = x[logs]
    units[bounded] = np.maximum(x[bounded], NEGLIGIBLE * scale)

    # The linear system of each point has a row for each rate and each total, scaled to a largest entry of 1.
    constraints = np.broadcast_to(conserved, (x.shape[1], *conserved.shape))
    matrix = np.concatenate([jacobian[:, rows], constraints], axis=1)[:, :, rows] * units[rows].T[:, None]
    residual = np.vstack([rates[rows], conserved @ x - totals]).T
    norms = np.abs(matrix).max(axis=2) + np.abs(residual) * _LEAST_ROW + TINY
    usable = np.isfinite(matrix).all(axis=(1, 2)) & np.isfinite(residual).all(axis=1)
    step = np.zeros_like(x)
    step[np.ix_(rows, usable)] = _solved(matrix[usable] / norms[usable, :, None], -(residual / norms)[usable]).T
    step /= np.maximum(1, np.abs(step[logs]).max(axis=0, initial=0) / _LONGEST)

    moved = x + step * units
    moved[logs] = x[logs] * np.exp(step[logs])
    # A state that would turn negative goes to zero or, with infection present, to a tenth of itself.
    moved[bounded] = np.where(moved[bounded] < 0, x[bounded] / 10 if logs else 0, moved[bounded])
    return moved, step


def _solved(matrices: np.ndarray, sides: np.ndarray) -> np.ndarray:
    """Least squares of least length, which a continuum of roots needs; by elimination where that is safe."""
    steps, hard = np.zeros((len(sides), matrices.shape[2])), np.ones(len(sides), bool)
    if matrices.shape[1] == matrices.shape[2]:
        hard = ~(np.abs(np.linalg.det(matrices)) > NEUTRAL)
        steps[~hard] = np.linalg.solve(matrices[~hard], sides[~hard, :, None])[..., 0]
    if hard.any():
        steps[hard] = (np.linalg.pinv(matrices[hard], LAST_DIGITS) @ sides[hard, :, None])[..., 0]
    return steps


def at_rest(field: Field, time: float, p: np.ndarray, x: np.ndarray, rows: Sequence[int]) -> np.ndarray:
    """Whether these rates are zero at each point (state, point), to rounding in the flows that make them up."""
    slopes = np.abs(finite_part(field.jacobians(time, x, p)))
    with np.errstate(all="ignore"):
        flows = np.einsum("nij,jn->in", slopes, np.abs(x))
        return np.asarray((np.abs(field(time, x, p)) <= SOLVED * flows)[list(rows)].all(axis=0))
