"""A theorem's conditions as a straight run of NumPy operations, recorded once and replayed for many parameters."""

import operator
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

import numpy as np

from epirepro.expressions.names import Element
from epirepro.expressions.numbers import Numbers, compare
from epirepro.expressions.parser import parse_comparison
from epirepro.expressions.scope import Scope
from epirepro.numerics.tolerances import TINY
from epirepro.paper.scenario import Scenario

_NUMBERS = Numbers()
#: Sides of opposite sign count as this far apart.
_OPPOSITE = 20.0
#: A spectral radius is taken from squaring only if its bounds are this close: a tenth of what `compare` calls equal.
_PINNED = 1e-13


class _Cell:
    """The place of a result on the tape. The few operators are those that a `Scope` applies by itself."""

    def __init__(self, tape: "Tape", position: int, moves: bool) -> None:
        self._tape, self.position, self.moves = tape, position, moves

    def __neg__(self) -> "_Cell":
        return self._tape.record(operator.neg, self)

    def __sub__(self, other: Any) -> "_Cell":
        return self._tape.record(operator.sub, self, other)

    def __rsub__(self, other: Any) -> "_Cell":
        return self._tape.record(operator.sub, other, self)

    def __mul__(self, other: Any) -> "_Cell":
        return self._tape.record(operator.mul, self, other)


class Tape:
    """The algebra that records the conditions' operations, so that only those of `moving` values are repeated."""

    def __init__(
        self, scenario: Scenario, conditions: Sequence[str], inputs: Collection[Element], moving: Collection[Element]
    ) -> None:
        """Evaluate both sides of every comparison in this algebra, which records the steps from the `inputs`."""
        self._constants: list[Any] = []
        self._steps: list[tuple[int, Callable[..., Any], list[int], bool]] = []
        self._inputs = {element: self._cell(None, element in moving) for element in inputs}
        self._below: list[_Cell] = []

        def lookup(element: Element, compute: Callable[[], Any]) -> Any:
            if element in self._inputs:
                return self._inputs[element]
            is_fixed = element in scenario.fixed or (element[0], ()) in scenario.fixed
            return self.number(scenario.values([element])[0]) if is_fixed else compute()

        scope = Scope(scenario.table, scenario.structure.sizes, self, lookup, scenario.chance)
        pairs = [pair for text in conditions for pair in parse_comparison(text).pairs()]
        self._tests = [
            (scope.evaluate(left).position, sign, scope.evaluate(right).position) for left, sign, right in pairs
        ]

    def _cell(self, constant: Any, moves: bool) -> _Cell:
        self._constants.append(constant)
        return _Cell(self, len(self._constants) - 1, moves)

    def record(self, function: Callable[..., Any], *operands: Any) -> _Cell:
        """Add a step that applies the function to the operands' results. It moves if any of them does."""
        cells = [operand if isinstance(operand, _Cell) else self.number(operand) for operand in operands]
        cell = self._cell(None, any(own.moves for own in cells))
        self._steps.append((cell.position, function, [own.position for own in cells], cell.moves))
        return cell

    def number(self, value: float) -> _Cell:
        return self._cell(np.float64(value), False)

    def add(self, terms: Sequence[Any]) -> _Cell:
        return self.record(lambda *values: _NUMBERS.add(values), *terms)

    def multiply(self, above: Sequence[Any], below: Sequence[Any]) -> _Cell:
        self._below += below
        count = len(above)
        return self.record(lambda *values: _NUMBERS.multiply(values[:count], values[count:]), *above, *below)

    def power(self, base: Any, exponent: Any) -> _Cell:
        return self.record(np.power, base, exponent)

    def call(self, function: str, arguments: Sequence[Any]) -> _Cell:
        return self.record(lambda *values: _NUMBERS.call(function, values), *arguments)

    def perron(self, matrix: Sequence[Sequence[Any]]) -> tuple[_Cell, list[_Cell]]:
        """Record the spectral radius of the matrix, and each element of its eigenvector."""
        size = len(matrix)
        both = self.record(lambda *cells: _perron(cells, size), *(cell for row in matrix for cell in row))
        return self.record(operator.itemgetter(0), both), [
            self.record(lambda pair, k=k: pair[1][k], both) for k in range(size)
        ]

    def replay(self, values: Mapping[Element, Any], earlier: list[Any] | None = None) -> list[Any]:
        """Every result. With `earlier` ones for the same values but the moving ones, only the rest is worked out."""
        results = list(earlier or self._constants)
        for element, cell in self._inputs.items():
            results[cell.position] = values[element]
        with np.errstate(all="ignore"):
            for position, function, operands, moves in self._steps:
                if moves or earlier is None:
                    results[position] = function(*[results[k] for k in operands])
        return results

    def shortfall(self, results: list[Any]) -> Any:
        """How far the conditions are from holding, in logarithms of their sides' ratios; 0 where they hold."""
        total: Any = 0.0
        for first, sign, second in self._tests:
            a, b = results[first], results[second]
            with np.errstate(all="ignore"):
                distance = np.where(a * b > 0, np.abs(np.log(a / b)), _OPPOSITE + np.abs(a - b) / (1 + np.abs(a - b)))
            total = total + np.where(compare(a, sign, b), 0, np.nan_to_num(distance, nan=2 * _OPPOSITE) + TINY)
        return total

    def denominators(self, results: list[Any]) -> list[Any]:
        return [results[cell.position] for cell in self._below]


def _perron(cells: Sequence[Any], size: int) -> tuple[Any, Sequence[Any]]:
    """The spectral radius and unit eigenvector of the matrices with these cells, row by row.

    A positive matrix of two rows has a closed form, which is fifty times quicker than LAPACK. Larger ones are squared,
    and LAPACK takes those that this does not pin down.
    """
    if size == 2 and all(np.all(cell > 0) for cell in cells):
        a, b, c, d = cells
        half = (a - d) / 2
        root = np.hypot(half, np.sqrt(b * c))
        first, second = np.where(half > 0, half + root, b), np.where(half > 0, c, root - half)
        return (a + d) / 2 + root, [first / np.hypot(first, second), second / np.hypot(first, second)]
    stacked = np.stack(np.broadcast_arrays(*cells))
    matrices = stacked.reshape(size * size, -1).T.reshape(-1, size, size).copy()
    radius, vectors, is_pinned = _by_squaring(matrices)
    if not is_pinned.all():
        radius[~is_pinned], rest = _NUMBERS.perron(list(np.moveaxis(matrices[~is_pinned], 0, 2)))
        vectors[~is_pinned] = np.transpose(rest)
    return radius.reshape(stacked.shape[1:]), list(vectors.T.reshape(size, *stacked.shape[1:]))


def _by_squaring(matrices: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Spectral radii and eigenvectors from the 8192nd power of I + M/|M|, and which of them can be trusted.

    For M >= 0 and v > 0, the radius lies between the least and the greatest of (Mv)_k / v_k (Collatz and Wielandt).
    """
    ones = np.ones(matrices.shape[1])
    power = np.diag(ones) + matrices / (matrices @ ones).max(axis=1)[:, None, None]
    for squarings in (9, 4):  # its norm starts at 2, and 2^512 does not overflow
        for _ in range(squarings):
            power = power @ power
        power /= (power @ ones).max(axis=1)[:, None, None]
    vectors = power @ ones
    ratios = np.einsum("nkj,nj->kn", matrices, vectors) / vectors.T
    low, high = ratios.min(axis=0), ratios.max(axis=0)
    is_pinned = (high - low < _PINNED * low) & (matrices >= 0).all(axis=(1, 2))
    return (low + high) / 2, vectors / np.linalg.norm(vectors, axis=1, keepdims=True), is_pinned
