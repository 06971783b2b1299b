"""Long-run laws, compared through the share of time that each path spends below given levels.

A share lies between 0 and 1 and each path gives one, so neither heavy tails nor autocorrelation spoil the intervals.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from epirepro.analysis.stationary.subsystem import Subsystem, dependence
from epirepro.claims.case import Case
from epirepro.claims.long_run.attractors import described
from epirepro.claims.long_run.parts import Part, parts_of
from epirepro.claims.observable import Observable
from epirepro.claims.outcome import STAGES, Outcome, critical_value, unanimous, weakest
from epirepro.claims.sampling.mixing import extrapolated
from epirepro.model.algebra import TIME, ZERO, directional_derivative, is_affine
from epirepro.model.named_laws import NamedLaw

LEVELS = np.linspace(0.1, 0.9, 9)
#: Distribution functions from two starts, windows or phases count as one law if they are surely within this.
_SAME_LAW = 0.05
_PHASES = 8
MEASURE = "largest gap between distribution functions"


@dataclass(frozen=True)
class Gap:
    """The largest gap between two distribution functions, with bounds."""

    value: float
    low: float
    high: float

    @classmethod
    def of(cls, gaps: np.ndarray, errors: np.ndarray) -> "Gap":
        # To show a gap, any one level suffices, so they share the error rate. To show none, all must agree anyway.
        low = max(0.0, (np.abs(gaps) - critical_value(STAGES * len(gaps)) * errors).max())
        return cls(float(np.abs(gaps).max()), float(low), float((np.abs(gaps) + critical_value(STAGES) * errors).max()))

    @classmethod
    def between(cls, differences: Sequence[np.ndarray]) -> "Gap":
        """From each path's differences (level, path)."""
        pooled = np.vstack(differences)
        return cls.of(pooled.mean(axis=1), pooled.std(axis=1, ddof=1) / math.sqrt(pooled.shape[1]))

    @classmethod
    def to_levels(cls, shares: np.ndarray, order: int) -> "Gap":
        found = [extrapolated(row, order) for row in shares - LEVELS[:, None]]
        return cls.of(np.array([one.value for one in found]), np.array([one.standard_error for one in found]))


def shares_below(values: np.ndarray, levels: np.ndarray) -> np.ndarray:
    return np.array([(values <= level).mean(axis=0) for level in levels])


def settling(case: Case, subjects: Sequence[Observable], periodic: bool, far: np.ndarray | None = None) -> Outcome:
    """Whether the subjects, by default all states, tend to one law from every start: a stationary or a periodic one."""
    fate, wanted = case.fate, "periodic" if periodic else "stationary"
    if not subjects and fate.destinies and any(d.is_certain and d.zero for d in fate.destinies):
        lost = min(
            next(d for d in fate.destinies if d.is_certain and d.zero).zero,
            key=lambda k: (k not in case.model.infected, k),
        )
        note = (
            f"{fate.note} So {case.system.states[lost]} can tend to zero, and no {wanted} "
            "law with every state positive attracts all paths."
        )
        return Outcome("contradicted", note, basis=fate.basis)
    if not subjects and not periodic and case.period:
        note = (
            f"The rates repeat every {case.period:g} time units, so the law does "
            "too: it is periodic at best, and not stationary."
        )
        return Outcome("contradicted", note, basis="exact")
    if periodic and not case.period:
        return Outcome(
            "inconclusive", "The rates do not repeat, so there is no period; use 'check: stationary'.", basis="exact"
        )
    if not case.is_noisy:
        return _without_noise(case, subjects, periodic)
    own = list(subjects) or [case.state(k) for k in _driving_states(case)]
    parts = [replace(part, far=far) for part in parts_of(case, {k for subject in own for k in subject.states})]
    found = [_settles(case, part, own, periodic) for part in parts]
    is_certain = len(parts) == len(fate.destinies) and all(destiny.is_certain for destiny in fate.destinies)
    failures = [outcome for outcome in found if outcome.verdict == "contradicted" and is_certain]
    outcome = failures[0] if failures else unanimous(found, "which strains survive")
    if len(parts) > 1 and outcome.verdict == "supported" and len({tuple(part.subsystem.states) for part in parts}) > 1:
        certain = sum(destiny.is_certain for destiny in fate.destinies) > 1
        return Outcome(
            "contradicted" if certain else "inconclusive",
            f"{fate.note} The long run depends on which strains survive.",
            basis=fate.basis,
        )
    lead = fate.note if fate.destinies else ""
    return replace(
        outcome, note=f"{lead} {outcome.note}".strip(), basis=weakest([outcome.basis, fate.basis or "exact"])
    )


def _driving_states(case: Case) -> list[int]:
    """All but the counters, and the states, such as the recovered, that only filter the others through a decay."""
    system, uses = case.system, dependence(case.system, frozenset())
    left, x = set(range(len(system.x))), case.scenario.initial
    left -= {
        k for k in case.equilibria.counters if not system.diffusion[k] and len(left) > len(case.equilibria.counters)
    }
    for k in sorted(left, reverse=True):
        own = [system.drift[k], *system.diffusion[k].values()]
        slope = directional_derivative(system.drift[k], {system.x[k]: ZERO + 1})
        is_filter = all(is_affine(part, [system.x[k]]) for part in own) and not slope.free_symbols & {*system.x, TIME}
        is_fed = len(uses[k] - {k}) > 0 and not any(k in uses[j] for j in left - {k})
        if is_filter and is_fed and k not in case.model.infected and system.field.jacobian(0, x, case.p)[k, k] < 0:
            left.remove(k)
    return sorted(left)


def _without_noise(case: Case, subjects: Sequence[Observable], periodic: bool) -> Outcome:
    limits, starts, unsettled = case.attractors.survey
    values = [
        np.array([s.finite(limit.states, limit.times) for s in subjects])
        if subjects
        else limit.states[case.equilibria.moving]
        for limit in limits
    ]
    if not all(np.allclose(one.mean(axis=1), values[0].mean(axis=1), 1e-2, 1e-9) for one in values):
        ends = " or to ".join(described(limit, case.equilibria) for limit in limits[:2])
        return Outcome(
            "contradicted",
            f"There is no noise, and the ODE tends to {ends}, depending on the start.",
            basis="numerical",
        )
    if unsettled or not limits:
        return Outcome(
            "inconclusive",
            f"There is no noise, and the ODE did not settle from {unsettled} of {starts} starts.",
            basis="numerical",
        )
    note, size = (
        f"There is no noise, and from {starts} starts the ODE tends to {described(limits[0], case.equilibria)}.",
        np.abs(values[0]).max(axis=1),
    )
    if periodic:
        phase = (limits[0].times - limits[0].times[0]) / (case.period or 1)
        later = np.array([np.interp(phase + 1, phase, row, period=round(phase[-1])) for row in values[0]])
        repeats = (np.abs(later - values[0]).max(axis=1) <= 0.02 * size).all()
        return Outcome(
            "supported" if repeats else "contradicted",
            note + " Its period is longer than the forcing's." * (not repeats),
            basis="numerical",
        )
    rests = (np.ptp(values[0], axis=1) <= 1e-6 * size).all()
    return Outcome("supported" if rests else "contradicted" if case.period else "inconclusive", note, basis="numerical")


def _settles(case: Case, part: Part, subjects: Sequence[Observable], periodic: bool) -> Outcome:
    subsystem = part.subsystem
    if not subsystem.states or (part.collapses and all(s.expression in case.system.x for s in subjects)):
        return Outcome(
            "contradicted",
            f"{subjects[0].text} tends to zero, so it has no law on the positive numbers.",
            basis="exact",
        )
    for k in (k for subject in subjects for k in subject.states if subject.expression == case.system.x[k]):
        grows = not case.system.extras and (case.system.field(subsystem.time, subsystem.points(8), case.p)[k] > 0).all()
        if k in case.equilibria.counters and grows and len(case.fate.destinies) == 1 and case.is_isolated:
            return Outcome("contradicted", f"{case.system.states[k]} only accumulates.", basis="exact")
    if not (case.period or case.system.extras or part.own_start) and (found := _by_densities(subsystem)):
        return found
    if not case.period and subsystem.wanders and subsystem.lines is None and not part.own_start:
        return Outcome("inconclusive", "The noise moves the population, and nothing pulls it back.", basis="numerical")
    outcome = Outcome("inconclusive", "", basis="simulated")
    for window in part.long_run(case).mixed():
        part.require_no_clipping(case, window)
        starts, windows, phases = [], [], []
        for values in (subject.finite(window.states, window.times[:, None]) for subject in subjects):
            levels = np.quantile(values[:: max(1, len(values) // 100)], LEVELS)
            if levels[-1] - levels[0] <= 1e-5 * abs(levels[4]):  # one point: compare by distance from it
                levels = levels[4] + np.sign(LEVELS - 0.45) * 1e-4 * abs(levels[4])
            whole, half = shares_below(values, levels), len(values) // 2
            starts.append(whole[:, ::2] - whole[:, 1::2])
            windows.append(shares_below(values[-half:], levels) - shares_below(values[:half], levels))
            if case.period:
                phase = (window.times / case.period % 1 * _PHASES).astype(int)
                phases += [shares_below(values[phase == k], levels) - whole for k in np.unique(phase)]
        apart, later = Gap.between(starts), Gap.between(windows)
        note = (
            f"The paths mix: distribution functions differ by up to {apart.value:.2g} between unlike starts, "
            f"and by {later.value:.2g} between successive windows ({window})."
        )
        gap = max(apart, later, key=lambda one: one.high)
        if phases and not periodic:
            gap = max(gap, swing := Gap.between(phases), key=lambda one: one.high)
            note += f" Over the period they swing by {swing.value:.2g}."
            if swing.low > 0:
                return Outcome("contradicted", note, swing.value, (swing.low, swing.high), MEASURE, basis="simulated")
            gap = replace(gap, high=gap.high * 5)  # forcing is expected to show, so its absence needs more evidence
        outcome = Outcome(
            "supported" if gap.high <= _SAME_LAW and not part.own_start else "inconclusive",
            note + " But only the scenario's own start was tried." * part.own_start,
            gap.value,
            (gap.low, gap.high),
            MEASURE,
            basis="simulated",
        )
        if gap.high <= _SAME_LAW:
            return outcome
    reason = part.not_mixed(case)
    return outcome if outcome.note else replace(outcome, note=f"{reason[0].upper()}{reason[1:]}.")


def _by_densities(subsystem: Subsystem) -> Outcome | None:
    lines = subsystem.lines
    if not lines:
        return None
    if all(line.diffusion.is_ergodic for line in lines):
        return Outcome(
            "supported", "The speed density is integrable, so there is an ergodic stationary law.", basis="numerical"
        )
    ends = [end for line in lines for end in line.diffusion.ends if end.speed_is_integrable is False]
    note = f"The speed density is not integrable at {ends[0].at:g}, so there is no stationary law." if ends else ""
    return Outcome("contradicted", note, basis="numerical") if ends else None


def exact_gap(case: Case, part: Part, subject: Observable, law: NamedLaw) -> float | None:
    """The largest gap to the law, if the subject is a monotone function of an ergodic diffusion in one dimension."""
    lines = (
        None if case.period or case.system.extras or part.own_start or subject.depends_on_time else part.subsystem.lines
    )
    if not lines or len(lines) > 1 or not lines[0].diffusion.is_ergodic:
        return None
    diffusion = lines[0].diffusion
    bulk = (diffusion.cdf > 1e-7) & (diffusion.cdf < 1 - 1e-7)
    values, cdf = subject(lines[0].at(diffusion.x[bulk])), diffusion.cdf[bulk]
    steps = np.diff(values)
    if not np.isfinite(values).all() or not ((steps >= 0).all() or (steps <= 0).all()):
        return None
    return float(np.abs(law.cdf(values) - (cdf if steps.sum() >= 0 else 1 - cdf)).max())
