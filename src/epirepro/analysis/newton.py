"""Newton's method for equilibria, from many starts or for many sets of parameters at once."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from epirepro.model.field import Field

_ITERATIONS = 80
#: No step changes a logarithm or a signed state by more than this.
_LONGEST = 2.0


@dataclass(frozen=True)
class Unknowns:
    """The states to solve for. The others keep their values."""

    linear: Sequence[int]
    #: Solved in logarithms with their rates per head, which removes the root at zero.
    positive: Sequence[int]
    signed: frozenset[int]
    #: Rows c for which c·x must come out as given.
    conserved: np.ndarray


def newton(
    field: Field, time: float, p: np.ndarray, starts: np.ndarray, unknowns: Unknowns, totals: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The end points (state, start), and which of them are roots. `p` and `totals` may have a column for each start."""
    x, count = np.array(starts, float), starts.shape[1]
    linear, logs, conserved = list(unknowns.linear), list(unknowns.positive), unknowns.conserved
    rows = linear + logs
    p = np.broadcast_to(p if p.ndim == 2 else p[:, None], (len(p), count))
    totals = np.broadcast_to(totals if totals.ndim == 2 else totals[:, None], (len(totals), count))
    unsigned = [k for k in range(len(x)) if k not in unknowns.signed]
    bounded = [k for k in linear if k not in unknowns.signed]
    scale = np.abs(x[unsigned]).max(axis=0, initial=0)
    scale[scale == 0] = 1
    active = np.arange(count if rows else 0)
    with np.errstate(all="ignore"):
        for _ in range(_ITERATIONS):
            if not len(active):
                break
            here = x[:, active]
            rates = field(time, here, p[:, active])
            jacobian = np.nan_to_num(field.jacobians(time, here, p[:, active]), posinf=0, neginf=0)
            jacobian[:, logs, logs] -= (rates[logs] / here[logs]).T
            units = np.maximum(np.abs(here), 1.0)
            units[logs] = here[logs]
            units[bounded] = np.maximum(here[bounded], 1e-6 * scale[active])
            fixed = np.broadcast_to(conserved, (len(active), *conserved.shape))
            matrix = np.concatenate([jacobian[:, rows], fixed], axis=1)[:, :, rows] * units[rows].T[:, None]
            residual = np.vstack([rates[rows], conserved @ here - totals[:, active]]).T
            norms = np.abs(matrix).max(axis=2) + 1e-8 * np.abs(residual) + 1e-300
            usable = np.isfinite(matrix).all(axis=(1, 2)) & np.isfinite(residual).all(axis=1)
            step = np.zeros_like(here)
            step[np.ix_(rows, usable)] = _solved(matrix[usable] / norms[usable, :, None], -(residual / norms)[usable]).T
            step /= np.maximum(1, np.abs(step[logs]).max(axis=0, initial=0) / _LONGEST)
            moved = here + step * units
            moved[logs] = here[logs] * np.exp(step[logs])
            moved[bounded] = np.where(moved[bounded] < 0, here[bounded] / 10 if logs else 0, moved[bounded])
            x[:, active] = moved
            lost = (np.abs(moved).max(axis=0) > 1e100) | (moved[logs] < 1e-25 * scale[active]).any(axis=0)
            active = active[(np.abs(step).max(axis=0) >= 1e-9) & ~lost]
        size = np.abs(x[unsigned]).max(axis=0, initial=0)
        x[bounded] *= x[bounded] >= 1e-15 * np.maximum(size, 1e-9 * scale)
        keeps = np.abs(conserved @ x - totals).max(axis=0, initial=0) <= 1e-8 * np.maximum(size, scale)
        established = (x[logs] > 1e-14 * np.maximum(size, 1e-6 * scale)).all(axis=0) & (size < 1e100)
    keeps[active] &= not logs  # one that is still moving may only be sliding towards zero infection
    return x, keeps & established & at_rest(field, time, p, x, rows)


def _solved(matrices: np.ndarray, sides: np.ndarray) -> np.ndarray:
    """Least squares of least length, which a continuum of roots needs; by elimination where that is safe."""
    steps, hard = np.zeros((len(sides), matrices.shape[2])), np.ones(len(sides), bool)
    if matrices.shape[1] == matrices.shape[2]:
        hard = ~(np.abs(np.linalg.det(matrices)) > 1e-10)
        steps[~hard] = np.linalg.solve(matrices[~hard], sides[~hard, :, None])[..., 0]
    if hard.any():
        steps[hard] = (np.linalg.pinv(matrices[hard], 1e-14) @ sides[hard, :, None])[..., 0]
    return steps


def at_rest(field: Field, time: float, p: np.ndarray, x: np.ndarray, rows: Sequence[int]) -> np.ndarray:
    """For each point (state, point), whether these rates are zero, to rounding in the flows that make them up."""
    slopes = np.abs(np.nan_to_num(field.jacobians(time, x, p), posinf=0, neginf=0))
    with np.errstate(all="ignore"):
        flows = np.einsum("nij,jn->in", slopes, np.abs(x))
        return np.asarray((np.abs(field(time, x, p)) <= 1e-9 * flows)[list(rows)].all(axis=0))
