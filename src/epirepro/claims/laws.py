"""Stationary laws, compared through the share of time that each path spends below given levels.

A share lies between 0 and 1 and each path gives one, so neither heavy tails nor autocorrelation spoil the intervals.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from epirepro.claims.evidence import Evidence, Paths, at_both_steps
from epirepro.claims.outcome import Outcome, critical_value, decided
from epirepro.errors import UndefinedError
from epirepro.model.derived import Derived
from epirepro.paper.scenario import Scenario
from epirepro.paper.schema.claims import LawClaim, StationaryClaim

LEVELS = np.linspace(0.1, 0.9, 9)
#: Two distribution functions agree if they are within this of each other at every level.
STATIONARY_MARGIN = 0.1
LAW_MARGIN = 0.03
#: The spread between paths of their share of time below the median: 1/2 if no path mixes, 0 in the ergodic limit.
MIXED = 0.25
_MEASURE = "largest gap between distribution functions"

_QUANTILES = {
    "inverse_gamma": lambda shape, scale: scale / special.gammainccinv(shape, LEVELS),
    "gamma": lambda shape, scale: scale * special.gammaincinv(shape, LEVELS),
    "normal": lambda mean, sd: mean + sd * special.ndtri(LEVELS),
    "lognormal": lambda mean, sd: np.exp(mean + sd * special.ndtri(LEVELS)),
    "beta": lambda a, b: special.betaincinv(a, b, LEVELS),
}


@dataclass(frozen=True)
class _Gap:
    """The largest gap between two distribution functions, with bounds."""

    value: float
    low: float
    high: float

    @classmethod
    def of(cls, differences: list[np.ndarray]) -> "_Gap":
        """From each path's differences (level, path)."""
        pooled = np.vstack(differences)
        gaps, errors = np.abs(pooled.mean(axis=1)), pooled.std(axis=1, ddof=1) / math.sqrt(pooled.shape[1])
        # To show a gap, any one level suffices, so they share the error rate. To show none, all must agree anyway.
        low = max(0.0, (gaps - critical_value(len(gaps)) * errors).max())
        return cls(float(gaps.max()), float(low), float((gaps + critical_value() * errors).max()))


def _shares(values: np.ndarray, levels: np.ndarray) -> np.ndarray:
    return np.array([(values <= level).mean(axis=0) for level in levels])


def judge_law(claim: LawClaim, scenario: Scenario, evidence: Evidence) -> Outcome:
    arguments = [scenario.number(text, Derived(scenario).scope()) for text in claim.arguments]
    levels = _QUANTILES[claim.law](*arguments)
    law = f"{claim.law.replace('_', ' ')}({arguments[0]:.5g}, {arguments[1]:.5g})"
    if not (np.diff(levels) > 0).all():
        raise UndefinedError(f"{law} is not a distribution")

    def judge(fine: bool) -> Outcome:
        paths = evidence.paths(scenario, claim.t_end, fine)
        gap = _Gap.of([_shares(paths.of(claim.of)[paths.burn_in :], levels) - LEVELS[:, None]])
        note = f"The distribution function of {claim.of} is within {gap.value:.2g} of that of {law} at its deciles "
        note += f"({paths.window}); the margin is {LAW_MARGIN}."
        return _outcome(gap, LAW_MARGIN, True, paths, note)

    return at_both_steps(judge)


def judge_stationary(claim: StationaryClaim, scenario: Scenario, evidence: Evidence) -> Outcome:
    start = _far_start(claim, scenario)

    def judge(fine: bool) -> Outcome:
        near, far = (evidence.paths(scenario, claim.t_end, fine, initial) for initial in (None, start))
        exponent = evidence.exponent_if_defined(scenario, fine)
        if (
            not claim.of
            and exponent
            and exponent.high < 0
            and (near.infected[-1] < 1e-6 * near.infected.max(axis=0)).all()
        ):
            note = (
                f"The Lyapunov exponent is {exponent} and the infection dies out, so no law has every state positive."
            )
            return Outcome.of("contradicted", note, exponent, "Lyapunov exponent")
        starts, windows, spread = [], [], 0.0
        for one, other in zip(_subjects(claim, near), _subjects(claim, far), strict=True):
            levels = np.quantile(np.hstack([one[near.burn_in :: 8], other[far.burn_in :: 8]]), LEVELS)
            if levels[-1] - levels[0] <= 1e-6 * abs(levels[4]):  # one point: compare by distance from it
                levels = levels[4] + np.sign(LEVELS - 0.45) * 1e-5 * abs(levels[4])
            (early, late), (far_early, far_late) = ([_shares(h, levels) for h in near.halves(v)] for v in (one, other))
            starts.append((early + late - far_early - far_late) / 2)
            windows.append((late - early + far_late - far_early) / 2)
            spread = max(spread, float(((early + late) / 2)[4].std()))
        note = f"Distribution functions differ by up to {_Gap.of(starts).value:.2g} between far-apart starts and "
        note += (
            f"{_Gap.of(windows).value:.2g} between successive windows; the margin is {STATIONARY_MARGIN}. One path's "
        )
        note += (
            f"share of time below the ensemble median is 0.5 ± {spread:.2g}, where ± {MIXED} passes ({near.window})."
        )
        return _outcome(_Gap.of(starts + windows), STATIONARY_MARGIN, spread <= MIXED, near, note)

    return at_both_steps(judge)


def _outcome(gap: _Gap, margin: float, mixed: bool, paths: Paths, note: str) -> Outcome:
    relaxed = paths.has_relaxed()
    verdict = decided(gap.high <= margin and mixed, gap.low > margin and relaxed)
    if verdict == "inconclusive" and not relaxed:
        note += " The burn-in is short beside the model's slowest time scale; raise t_end."
    return Outcome(verdict, note, gap.value, (gap.low, gap.high), _MEASURE)


def _subjects(claim: StationaryClaim, paths: Paths) -> list[np.ndarray]:
    return [paths.of(text) for text in claim.of] or list(np.moveaxis(paths.records, 1, 0))


def _far_start(claim: StationaryClaim, scenario: Scenario) -> np.ndarray:
    """The file's second start, or a tenth of each state and a hundredth of the infected, keeping conserved totals."""
    derived = Derived(scenario)
    if claim.far_start:
        values = {name: scenario.number(text, derived.scope()) for name, text in claim.far_start.items()}
        return scenario.with_values(values).initial
    initial, equilibria = scenario.initial, derived.equilibria
    move = -0.9 * initial
    move[equilibria.infected] = -0.99 * initial[equilibria.infected]
    move -= equilibria.conserved.T @ (equilibria.conserved @ move)
    falling = [k for k in np.flatnonzero(move < 0) if k not in equilibria.model.system.signed]
    start = initial + move * min([1.0, *(0.99 * initial[k] / -move[k] for k in falling)])
    if np.allclose(start, initial, rtol=0.1, atol=0):
        raise UndefinedError("no second start far from the first could be chosen; give one under far_start")
    return np.asarray(start)
