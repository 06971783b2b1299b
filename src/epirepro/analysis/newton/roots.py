"""Newton's method for equilibria, from many starts or for many sets of parameters at once."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from epirepro.analysis.newton.layout import BOUNDED, DIVERGED, POSITIVE, SIGNED, Work
from epirepro.compiled.field import Evaluator, kernel_parameters
from epirepro.compiled.loading import load_loop
from epirepro.model.field import Field
from epirepro.numerics.probes import finite_part
from epirepro.numerics.tolerances import AT_REST, LAST_DIGITS, NEGLIGIBLE, SOLVED

#: A state below this share of the population is rounding, and is set to zero.
_EMPTY = 1e-15
#: One call of the loop takes so many starts times the cube of the unknowns, so that an interrupt is seen soon.
_WORK_PER_CALL = 1_000_000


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
    logs, bounded = list(unknowns.positive), unknowns.bounded
    unsigned = [k for k in range(len(starts)) if k not in unknowns.signed]
    scale = np.abs(starts[unsigned]).max(axis=0, initial=0)
    scale[scale == 0] = 1
    x, is_moving = _iterated(field, time, p, starts, unknowns, totals, scale)
    totals = totals if totals.ndim == 2 else totals[:, None]
    with np.errstate(all="ignore"):
        # A root keeps its totals, has its positive states above rounding, and is at rest.
        size = np.abs(x[unsigned]).max(axis=0, initial=0)
        x[bounded] *= x[bounded] >= _EMPTY * np.maximum(size, SOLVED * scale)
        keeps = np.abs(unknowns.conserved @ x - totals).max(axis=0, initial=0) <= AT_REST * np.maximum(size, scale)
        established = (x[logs] > LAST_DIGITS * np.maximum(size, NEGLIGIBLE * scale)).all(axis=0) & (size < DIVERGED)
    keeps[is_moving] &= not logs  # one that is still moving may only be sliding towards zero infection
    return x, keeps & established & at_rest(field, time, p, x, unknowns.rows)


@cache
def _loop() -> Any:
    def definition() -> tuple[Any, Any]:
        from epirepro.analysis.newton import iteration  # it imports Numba, which a cached loop does not need

        return iteration.iterate, iteration.SIGNATURE

    return load_loop("newton", Path(__file__).parent, 1, definition)


def _iterated(
    field: Field,
    time: float,
    p: np.ndarray,
    starts: np.ndarray,
    unknowns: Unknowns,
    totals: np.ndarray,
    scale: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """Where the compiled loop takes the starts, whose populations have this `scale`, and which were still moving."""
    (states, count), columns = starts.shape, len(unknowns.rows)
    points, is_moving = np.array(starts.T, float, order="C"), np.zeros(count, np.int64)
    if not (count and columns):
        return points.T, is_moving > 0

    def for_each_start(values: np.ndarray) -> np.ndarray:
        rows = np.empty((count, len(values)))
        rows[:] = values.T
        return rows

    evaluator = Evaluator(field, p[:, 0] if p.ndim == 2 else p, with_slopes=True)
    kinds = [SIGNED if k in unknowns.signed else BOUNDED for k in unknowns.linear] + [POSITIVE] * len(unknowns.positive)
    work = Work(
        states=states,
        field=evaluator.handle,
        time=time,
        conserved_totals=len(unknowns.conserved),
        conserved=np.array(unknowns.conserved, float, order="C"),
        unknowns=columns,
        positions=np.array(unknowns.rows, np.int64),
        kinds=np.array(kinds, np.int64),
        points=points,
        parameter_count=len(evaluator.p) if p.ndim == 2 else 0,  # the evaluator holds those that all starts share
        parameters=for_each_start(kernel_parameters(field, p)) if p.ndim == 2 else evaluator.p,
        totals=for_each_start(totals),
        scales=np.ascontiguousarray(scale, float),
        is_moving=is_moving,
    )
    rows = columns + len(unknowns.conserved)
    work.reserve(
        units=columns,
        matrix=rows * columns,
        residuals=rows,
        factors=(rows + columns) * columns,
        swaps=rows,
        step=columns,
    )
    at_once = 1 + _WORK_PER_CALL // columns**3
    for first in range(0, count, at_once):
        work.update(first=first, last=min(first + at_once, count))
        _loop()(work.address)
    return points.T, is_moving > 0


def at_rest(field: Field, time: float, p: np.ndarray, x: np.ndarray, rows: Sequence[int]) -> np.ndarray:
    """Whether these rates are zero at each point (state, point), to rounding in the flows that make them up."""
    slopes = np.abs(finite_part(field.jacobians(time, x, p)))
    with np.errstate(all="ignore"):
        flows = np.einsum("nij,jn->in", slopes, np.abs(x))
        return np.asarray((np.abs(field(time, x, p)) <= SOLVED * flows)[list(rows)].all(axis=0))
