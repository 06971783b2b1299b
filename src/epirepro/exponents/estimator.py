"""Estimate an exponent from independent paths, with an interval that holds under heavy tails or with none."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from epirepro.analysis.equilibria import NEUTRAL
from epirepro.analysis.stationary.moments import LIGHT, tail_index
from epirepro.analysis.stationary.subsystem import Subsystem
from epirepro.errors import UndefinedError
from epirepro.exponents.linearisation import Exponent, Invader
from epirepro.exponents.projected import projected
from epirepro.simulation.engine import Run
from epirepro.simulation.ensemble import run_ensemble
from epirepro.simulation.grid import Grid
from epirepro.simulation.kernel.layout import LANES
from epirepro.simulation.streams import stream_key
from epirepro.simulation.time_scales import noise_rates

#: The step, as a share of the fastest time scale.
_STEP_SHARE = 0.25
_MOST_SETTLING_STEPS = 40_000
_PLAIN_SIZE = 8
#: Below this tail index a state has no fourth moment, so even the spread of its averages is poorly known.
_HEAVY = 4.0
#: How far out the growth of a rate with a state is measured.
_FAR = np.array([1e10, 1e12])


@dataclass(frozen=True)
class Effort:
    paths: int = 256
    steps: int = 8000
    #: Whether to repeat the estimate at half the step, and to run longer where the direction of u settles slowly.
    careful: bool = True


def effort_for(thorough: bool) -> Effort:
    return Effort(paths=1024, steps=16_000) if thorough else Effort()


def perron_weights(matrices: np.ndarray) -> np.ndarray:
    """The left eigenvectors (…, state) of the top eigenvalues. Along them a linear system grows most evenly."""
    values, vectors = np.linalg.eig(np.swapaxes(matrices, -1, -2))
    top = np.take_along_axis(vectors, values.real.argmax(axis=-1)[..., None, None], axis=-1)[..., 0]
    return np.asarray(np.abs(top))


class Estimator:
    def __init__(self, invader: Invader, labels: tuple[object, ...]) -> None:
        self._invader, self._labels, self._block, self._p = invader, labels, invader.block, invader.p
        self._environment, self._y, self._period = invader.environment, invader.y, invader.period
        self._system, self._split = projected(invader.block), len(invader.y)
        self._still = self._environment.is_still and not self._period

    def estimate(self, effort: Effort) -> Exponent:
        weights, slopes, how = self._heavy_tail_controls()
        # A system of many groups averages over its groups too, and costs more for each path.
        share = min(1.0, _PLAIN_SIZE / len(self._block.linear.x))
        y, start = self._settled_background(LANES * math.ceil(effort.paths * share / LANES))
        typical, high = np.quantile(y, [0.5, 0.95], axis=0) if self._split else (self._y, self._y)
        times = np.linspace(0, self._period, 12, endpoint=False) if self._period else [0.0]
        fastest = max(self._fastest(t, point) for t in times for point in (typical, high))
        matrix = np.mean([self._block.matrices(t, typical[:, None], self._p)[0] for t in times], axis=0)
        values, vectors = np.linalg.eig(matrix)
        order = np.argsort(-values.real)
        direction = np.abs(vectors[:, order[0]]) + 1e-3
        weights = perron_weights(matrix) + 1e-3 if weights is None else weights
        step = _STEP_SHARE / max(fastest, 10 / self._period if self._period else 0) if fastest or self._period else 1.0
        length = effort.steps * step
        if effort.careful and len(values) > 1:
            gap = values.real[order[0]] - values.real[order[1]]
            gap += np.diag((self._invader.noises**2).sum(axis=0)).min() / 2  # noise mixes too
            length = min(max(length, 40 / max(gap, 1e-300)), max(1, 8 * share) * length)
        if self._period:
            step = self._period / math.ceil(self._period / step)
            length = 5 * self._period * math.ceil(length / 5 / self._period)
        else:
            length = 5 * step * math.ceil(length / 5 / step)
        initial = np.zeros((len(y), len(self._system.x)))
        initial[:, : len(self._block.linear.x)] = np.column_stack([y, np.tile(direction, (len(y), 1))])
        p = np.concatenate([self._p, [1], weights, slopes])
        grid = Grid(step, np.arange(6) * round(length / step / 5), 1, start).with_breaks(self._system, p)
        value, error = self._measure(p, initial, grid)
        if effort.careful:
            value, error = with_step_error((value, error), self._measure(p, initial, grid.halved()))
        return Exponent(value, math.hypot(error, 1e-10 * self._invader.rate_scale), "simulated", how)

    @cached_property
    def _tails(self) -> np.ndarray:
        """A lower bound on the tail index of each state of y; LIGHT where the equations give none."""
        if self._still or not self._environment.is_noisy:
            return np.full(self._split, LIGHT)
        whole = self._environment
        parts = {k: Subsystem(self._invader.equilibria, whole.base, whole.zero, [k]) for k in self._block.background}
        return np.array([tail_index(part, [k]) or LIGHT for k, part in parts.items()])

    def _heavy_tail_controls(self) -> tuple[np.ndarray | None, np.ndarray, str]:
        """Weights for u and slopes for y, as `projected` takes them, that leave the growth rate a variance.

        Where the rate grows in proportion to a heavy-tailed state, a multiple of the drift of y takes that part away.
        """
        block, slopes, how = self._block, np.zeros(self._split), "the time mean of the growth rate"
        heavy = np.flatnonzero(self._tails < _HEAVY).tolist()
        far = {k: self._y[:, None] * np.where(np.arange(self._split)[:, None] == k, _FAR, 1) for k in heavy}
        matrices = {k: block.matrices(0, y, self._p) for k, y in far.items()}
        if all(_degree(np.abs(matrix).max(axis=(1, 2))) < 0.01 for matrix in matrices.values()):
            return None, slopes, how
        # How A and the drift of y grow with each heavy state, far out.
        rising = np.array([np.diff(matrices[k], axis=0)[0] / np.diff(far[k][k]) for k in heavy])
        drifts = {
            k: block.linear.field(0, np.vstack([y, np.ones((block.size, 2))]), self._p)[heavy] for k, y in far.items()
        }
        pulls = np.array([np.diff(drifts[k])[:, 0] / np.diff(far[k][k]) for k in heavy])
        weights = _common_weights(rising) if block.keeps_signs else None
        direct = np.zeros(len(heavy)) if weights is None else weights @ rising @ weights / (weights @ weights)
        if direct.any():
            slopes[heavy] = np.linalg.lstsq(pulls, direct, rcond=None)[0]
        left = direct - pulls @ slopes[heavy]
        for place, k in enumerate(heavy):
            sizes = (
                np.abs(matrices[k]).max(axis=(1, 2))
                if weights is None
                else np.linalg.eigvals(matrices[k]).real.max(axis=1)
            )
            is_linear = (
                abs(_degree(sizes) - 1) < 1e-3 and direct[place] and abs(left[place]) < 1e-6 * abs(direct[place])
            )
            if not is_linear and self._tails[k] <= 2 * round(_degree(sizes), 2):
                raise UndefinedError(
                    f"there is no estimate: the tail index of {block.linear.states[k]} may be as low as "
                    f"{self._tails[k]:.4g}, so the growth rate has no variance, and no average has an honest interval"
                )
        return weights, slopes, f"{how}, with control variates for a tail index of {self._tails.min():.4g}"

    def _measure(self, p: np.ndarray, initial: np.ndarray, grid: Grid) -> tuple[float, float]:
        """The mean growth rate over the last four fifths of the grid, and its standard error."""
        run = Run(self._system, p, initial, grid, stream_key(0, *self._labels, grid.steps))
        kept = run_ensemble(run, range(len(initial)), keep=len(initial)).kept
        early, late = np.diff(kept[1::2, len(self._block.linear.x) :], axis=0) / (2 * grid.marks[1] * grid.step)
        return settled_mean(early, late)

    def _settled_background(self, paths: int) -> tuple[np.ndarray, float]:
        """Independent draws (path, state) of the background in its long-run law, and the time they are at."""
        rates = self._environment.rates
        decaying = np.abs(rates.real) > NEUTRAL * np.abs(rates).max(initial=0)
        if self._still or not decaying.any():
            return np.tile(self._y, (paths, 1)), 0.0
        # Noise proportional to a state also makes it forget its start, at the rate variance / 8.
        variances = self._variances(0, self._y)
        slowest = np.abs(rates.real[decaying]).min() + (0 if self._invader.resident.support else variances.min() / 8)
        step = 0.1 / max(np.abs(rates).max(), variances.max(), 2 / self._period if self._period else 0)
        length = min((40 if self._invader.resident.support else 12) / slowest, _MOST_SETTLING_STEPS * step)
        if self._period:
            length = self._period * math.ceil(length / self._period)
        initial = np.zeros((paths, len(self._system.x)))
        initial[:, self._split : len(self._block.linear.x)] = 1
        # Apart from the start, so that they also leave an equilibrium that is unstable.
        initial[:, : self._split] = self._environment.points(paths, 0.05)[list(self._block.background)].T
        p = np.concatenate([self._p, [0], np.ones(self._block.size), np.zeros(self._split)])
        grid = Grid.over(length, step, 0, 1).with_breaks(self._system, p)
        run = Run(self._system, p, initial, grid, stream_key(0, *self._labels, "settling"))
        return run_ensemble(run, range(paths)).final[:, : self._split], length

    def _variances(self, t: float, y: np.ndarray) -> np.ndarray:
        point = np.append(y, np.ones(self._block.size))[:, None]
        return noise_rates(self._block.linear, self._p, t, point)[: self._split, 0]

    def _fastest(self, t: float, y: np.ndarray) -> float:
        matrix, noises = (part(t, y[:, None], self._p)[0] for part in (self._block.matrices, self._block.noises))
        rates = [np.abs(np.linalg.eigvals(matrix)).max(), np.abs(np.diag(matrix)).max()]
        rates.append(2 * (noises**2).sum(axis=(0, 2)).max())
        if not self._still and self._split:
            jacobian = self._block.linear.field.jacobian(t, np.append(y, np.ones(self._block.size)), self._p)
            own = np.linalg.eigvals(np.nan_to_num(jacobian[: self._split, : self._split], posinf=0, neginf=0))
            rates += [np.abs(own).max(), np.abs(self._environment.rates).max(), 2 * self._variances(t, y).max()]
        return float(max(rates))


def with_step_error(coarse: tuple[float, float], fine: tuple[float, float], order: int = 2) -> tuple[float, float]:
    """The estimate at half the step. For a scheme of order 2, a third of the change on halving the step is left."""
    change = abs(fine[0] - coarse[0])
    left = max(change - 2 * math.hypot(fine[1], coarse[1]), change / (2**order - 1) / 2)
    return fine[0], math.hypot(fine[1], left)


def settled_mean(early: np.ndarray, late: np.ndarray) -> tuple[float, float]:
    """The mean and its error, from two halves (rate and then its controls, path). A trend between them is an error."""
    value, error = _controlled_mean((early[0] + late[0]) / 2, (early[1:] + late[1:]) / 2)
    trend = late[0] - early[0]
    unsettled = abs(trend.mean()) - 3 * trend.std(ddof=1) / math.sqrt(len(trend))
    return value, math.hypot(error, max(unsettled, 0))


def _common_weights(matrices: np.ndarray) -> np.ndarray | None:
    """A left eigenvector, with no negative element, that these matrices share."""
    total = matrices.sum(axis=0)
    size = np.abs(total).max()
    if np.linalg.eigvals(total).real.max() > 1e-4 * size:
        weights = perron_weights(total)
        weights *= weights > 1e-9 * weights.max()
    else:  # infection passes through a latent stage: count only those who have left it
        weights = 1.0 * (np.abs(total) <= 1e-12 * size).all(axis=1)
    if not weights.any():
        return None
    rates = weights @ matrices @ weights / (weights @ weights)
    return weights if np.allclose(weights @ matrices, rates[:, None] * weights, 0, 1e-7 * size) else None


def _degree(values: np.ndarray) -> float:
    """The power with which a rate grows between the two far points."""
    return float(np.log((abs(values[1]) + 1e-300) / (abs(values[0]) + 1e-300)) / np.log(_FAR[1] / _FAR[0]))


def _controlled_mean(values: np.ndarray, controls: np.ndarray) -> tuple[float, float]:
    """The mean, by regression on controls (control, path) whose true means are zero, and its standard error.

    The error is the jackknife's, which allows for a few paths with much leverage, widened by Cornish and Fisher's term
    for skewness at 3.3 standard errors.
    """
    controls = controls[np.ptp(controls, axis=1) > 0]
    design = np.vstack([np.ones(len(values)), controls / controls.std(axis=1, keepdims=True)]).T
    inverse = np.linalg.pinv(design, 1e-8)
    fit = inverse @ values
    influence = inverse[0] * (values - design @ fit) / np.maximum(1 - (design * inverse.T).sum(axis=1), 1e-3)
    error = float(np.sqrt((influence**2).sum()))
    skewness = abs((influence**3).sum()) / error**3 if error > 1e-100 else 0.0
    return float(fit[0]), error * (1 + skewness * (2 * 3.3**2 + 1) / (6 * 3.3))
