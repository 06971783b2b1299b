"""Are a fit's residuals what its errors allow? A parametric bootstrap, with the refit of each replicate linearised.

A wrong curve leaves slow waves in the residuals. The statistics are the residuals' energy in the slowest 1, 2, 4, ...
cosines, over the energy in the rest (Neyman's smooth test), and for Poisson counts the whole energy. The largest, in
its own standard deviations, is ranked among the replicates', so no large-sample law is needed.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from epirepro.errors import SimulationError, UndefinedError
from epirepro.observed.error_models import DISPERSIONS, Errors
from epirepro.observed.fit import DOUBTFUL, UNLIKELY, Residuals
from epirepro.observed.optimum import Optimum
from epirepro.simulation.ensemble import run_ensemble, run_of

#: For each series in the fit, so that the least p-value is about 0.0005 after Bonferroni's correction.
REPLICATES = 2048
_BATCH = 256
_MOST_COSINES = 32
#: Errors that the file does not state may be this strongly correlated from one day to the next.
CORRELATION = 0.8
#: Below this mean, a count says little about the size of a miss.
_FEW = 10.0


@dataclass
class Check:
    series: list[Residuals] = field(default_factory=list)
    #: The covariance that the model's own noise gives the fitted positions, if the residuals called for it.
    noise_covariance: np.ndarray | None = None


class _Bootstrap:
    def __init__(self, optimum: Optimum) -> None:
        self.optimum, self.problem = optimum, optimum.problem
        self.batches = REPLICATES * len(self.problem.observed) // _BATCH
        self._random = np.random.default_rng(0)
        self.means = np.repeat(optimum.means[:, None], _BATCH, axis=1)
        # The deviance residual of a small count is negative on average.
        self.centre = np.mean([self.drawn(self.means) for _ in range(4)], axis=(0, 2))[:, None]
        directions, weights, _ = np.linalg.svd(optimum.jacobian[:, ~optimum.on_bound], full_matrices=False)
        self._fitted = directions[:, weights > 1]  # a direction that crosses the bounds in one error absorbs nothing
        self.freedom = [len(own) - float((own**2).sum()) for own in (self._fitted[r] for r in self.problem.rows)]

    def residuals(self, values: np.ndarray) -> np.ndarray:
        parts = zip(self.optimum.errors, self.problem.rows, strict=True)
        return np.concatenate([e.residuals(values[r], self.optimum.means[r, None]) for e, r in parts])

    def drawn(self, means: np.ndarray, errors: list[Errors] | None = None) -> np.ndarray:
        parts = zip(errors or self.optimum.errors, self.problem.rows, strict=True)
        return self.residuals(np.concatenate([e.draw(means[r], self._random) for e, r in parts]))

    def refitted(self, residuals: np.ndarray) -> np.ndarray:
        return np.asarray(residuals - self._fitted @ (self._fitted.T @ residuals))

    @cached_property
    def waves(self) -> list[np.ndarray]:
        """Each series' slowest cosines without what the fit absorbs, made orthonormal in their order."""
        found = []
        for rows, freedom in zip(self.problem.rows, self.freedom, strict=True):
            count, size = min(max(int(freedom / 2), 1), _MOST_COSINES), rows.stop - rows.start
            cosines = np.zeros((len(self.means), count))
            cosines[rows] = np.cos(np.pi * np.outer(np.arange(size) + 0.5, np.arange(count)) / size)
            found.append(np.linalg.qr(self.refitted(cosines)[rows])[0])
        return found

    def energies(self, residuals: np.ndarray) -> list[np.ndarray]:
        """Each series' energy (order, replicate) in the first 1, 2, 3, ... cosines, and last in everything."""
        left = self.refitted(residuals)
        return [
            np.vstack([np.cumsum((waves.T @ left[rows]) ** 2, axis=0), (left[rows] ** 2).sum(axis=0)])
            for waves, rows in zip(self.waves, self.problem.rows, strict=True)
        ]

    def null(self, batches: Iterator[np.ndarray]) -> list[np.ndarray]:
        return [np.hstack(parts) for parts in zip(*map(self.energies, batches), strict=True)]

    def independent(self) -> Iterator[np.ndarray]:
        return (self.drawn(self.means) - self.centre for _ in range(self.batches))

    def correlated(self) -> Iterator[np.ndarray]:
        for residuals in self.independent():
            for series, rows in zip(self.problem.observed, self.problem.rows, strict=True):
                memory = CORRELATION ** (np.ptp(series.days) / max(len(series.days) - 1, 1))
                fresh = np.sqrt(1 - memory**2)
                for row in range(rows.start + 1, rows.stop):  # the first keeps its variance, so all are stationary
                    residuals[row] = memory * residuals[row - 1] + fresh * residuals[row]
            yield residuals

    def noisy_means(self, fine: bool) -> Iterator[np.ndarray]:
        """The reports' means along paths of the stochastic model; none if it has no noise."""
        scenario = self.problem.at(self.optimum.position)
        times = self.problem.times
        scenario = scenario.with_settings(t_end=max(times[-1], scenario.settings.dt or 0), burn_in=None)
        if fine:
            scenario = scenario.with_settings(dt=run_of(scenario, 0).grid.step / 2)
        for batch in range(self.batches):
            run = run_of(scenario, 0, "residuals", fine, batch)
            kept, marks = run_ensemble(run, range(_BATCH), _BATCH).kept, run.grid.times
            if not batch and not np.ptp(kept, axis=2).any():
                return
            below, share = np.divmod(np.interp(times, marks, np.arange(len(marks))), 1)
            low, high = kept[below.astype(int)], kept[np.minimum(below.astype(int) + 1, len(marks) - 1)]
            yield self.problem.measured(scenario, low + (high - low) * share[:, None, None])


def checked(optimum: Optimum) -> Check:
    bootstrap, problem = _Bootstrap(optimum), optimum.problem
    own = optimum.residuals[:, None] - bootstrap.centre
    found, null = bootstrap.energies(own), bootstrap.null(bootstrap.independent())
    tests = [_statistics(optimum, index, energies) for index, energies in enumerate(null)]

    def chances(replicates: list[np.ndarray], relative: bool) -> list[float]:
        triples = zip(tests, found, replicates, strict=True)
        return [min(len(tests) * _rank(test(a, relative), test(b, relative)), 1.0) for test, a, b in triples]

    alone = chances(null, True)
    with_noise = correlated = [0.0] * len(tests)
    check = Check()
    if min(alone) < UNLIKELY:
        # The fitted dispersion has soaked up the waves, so beside the noise only twice the rough part is drawn.
        rough = [min(2 * (a[-1, 0] - a[-2, 0]) / (b[-1] - b[-2]).mean(), 1) for a, b in zip(found, null, strict=True)]
        errors = [
            e.at(max(e.dispersion * share, DISPERSIONS[e.name][0]))
            for e, share in zip(optimum.errors, rough, strict=True)
        ]
        try:
            for fine in (False, True):
                means = list(bootstrap.noisy_means(fine))
                if not means:
                    break
                replicates = bootstrap.null(bootstrap.drawn(mean, errors) - bootstrap.centre for mean in means)
                with_noise = np.maximum(with_noise, chances(replicates, False)).tolist()
                shifts = optimum.covariance @ optimum.jacobian.T @ np.hstack([*map(bootstrap.residuals, means)])
                check.noise_covariance = shifts @ shifts.T / shifts.shape[1]
                if min(np.maximum(alone, with_noise)) >= DOUBTFUL:
                    break  # so far from a rejection, the step cannot matter
        except (SimulationError, UndefinedError):
            with_noise = [np.nan] * len(tests)
    if min(alone) < UNLIKELY and not all(series.stated for series in problem.observed):
        correlated = chances(bootstrap.null(bootstrap.correlated()), True)
    for index, series in enumerate(problem.observed):
        check.series.append(
            Residuals(
                stated=series.stated,
                p_errors=alone[index],
                p_noise=with_noise[index],
                p_correlated=0.0 if series.stated else correlated[index],
                miss=_miss(bootstrap, index, own[:, 0], found[index][:, 0], null[index].mean(axis=1)),
                scatter=float(found[index][-1, 0] / max(null[index][-1].mean(), 1e-300)),
                freedom=bootstrap.freedom[index],
            )
        )
    return check


def _statistics(optimum: Optimum, index: int, null: np.ndarray) -> Callable[[np.ndarray, bool], np.ndarray]:
    """The function from one series' energies to its statistics, as they stand or relative to the rough rest."""
    errors, spread = optimum.errors[index], optimum.spread[optimum.problem.rows[index]]
    count = len(null) - 1
    orders = sorted({*(2**power - 1 for power in range(count.bit_length())), count - 1})
    # Values smoother than counting or the solver allows, such as a model's own output, make no tiny wave a fault.
    least = errors.at(DISPERSIONS[errors.name][0]).spread(optimum.means[optimum.problem.rows[index]])
    floor = np.mean((least / spread) ** 2) / 2 * (null[-1] - null[orders]).mean(axis=1, keepdims=True) + 1e-300

    def statistics(energies: np.ndarray, relative: bool) -> np.ndarray:
        slow = energies[orders] / (np.maximum(energies[-1] - energies[orders], floor) if relative else 1)
        return np.vstack([slow, energies[-1]]) if errors.name == "poisson" else slow

    return statistics


def _rank(found: np.ndarray, null: np.ndarray) -> float:
    """The share of replicates whose most extreme statistic is as extreme. Cube roots make the statistics alike."""
    roots = np.cbrt(np.hstack([found, null]))
    scores = ((roots - roots.mean(axis=1, keepdims=True)) / (roots.std(axis=1, keepdims=True) + 1e-300)).max(axis=0)
    return float((scores >= scores[0]).mean())


def _miss(bootstrap: _Bootstrap, index: int, residuals: np.ndarray, found: np.ndarray, null: np.ndarray) -> float:
    """The mean relative distance between the curve and the smoothed data, less what scatter alone would leave."""
    optimum, rows, waves = bootstrap.optimum, bootstrap.problem.rows[index], bootstrap.waves[index]
    by_chance = null[-2] * (found[-1] - found[-2]) / max(null[-1] - null[-2], 1e-300)
    smooth = waves @ (waves.T @ residuals[rows]) * np.sqrt(max(1 - by_chance / max(found[-2], 1e-300), 0))
    errors = optimum.errors[index]
    size = errors.size(np.maximum(optimum.means[rows], bootstrap.problem.data[rows]))
    weights = size / (size + _FEW * errors.counts)
    return float(np.average(np.abs(smooth) * errors.spread(size), weights=weights))
