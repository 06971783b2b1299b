"""Long-run laws, compared through the share of time that each path spends below given levels.

A share lies between 0 and 1 and each path gives one, so neither heavy tails nor autocorrelation spoil the intervals.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from epirepro.analysis.stationary.scalar_diffusions import scalar_diffusions
from epirepro.analysis.stationary.subsystem import Subsystem
from epirepro.claims import conventions
from epirepro.claims.case import Case
from epirepro.claims.long_run.attractors import attractors_of, described
from epirepro.claims.long_run.limits import SAME_LIMIT, Limit
from epirepro.claims.long_run.methods import long_run_of
from epirepro.claims.long_run.parts import Part, parts_of
from epirepro.claims.long_run.places import Behaviour, LongRun
from epirepro.claims.long_run.trends import trend_in_place_of
from epirepro.claims.outcome import Outcome, decided, unanimous
from epirepro.claims.sampling.mixing import thinned
from epirepro.claims.sampling.sampler import VANISHED
from epirepro.claims.sampling.windows import Starts, Window, Windows, windows_of
from epirepro.errors import UndefinedError
from epirepro.methods import NOT_APPLICABLE, Decline, Feature, Method, dispatch
from epirepro.model.algebra import is_affine
from epirepro.model.observable import Observable
from epirepro.numerics.estimates import STAGES, critical_value, extrapolated, weakest
from epirepro.numerics.laws import NamedLaw
from epirepro.numerics.tolerances import NEGLIGIBLE, SOLVED, TINY
from epirepro.reasons import Reason

LEVELS = np.linspace(0.1, 0.9, 9)
#: A quantity that varies by less than this share of its size is one point, and is compared at the second share from it.
_POINT, _BESIDE_POINT = 1e-5, 1e-4
#: A density is compared where its distribution function is this far from 0 and 1.
_TAIL = 1e-7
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
        """The largest of these estimated gaps in size, with bounds from their standard errors."""
        # To show a gap, any one level suffices, so they share the error rate. To show none, all must agree anyway.
        low = max(0.0, (np.abs(gaps) - critical_value(STAGES * len(gaps)) * errors).max())
        return cls(float(np.abs(gaps).max()), float(low), float((np.abs(gaps) + critical_value(STAGES) * errors).max()))

    @classmethod
    def between(cls, differences: Sequence[np.ndarray]) -> "Gap":
        """Estimate the gap from each path's differences (level, path)."""
        pooled = np.vstack(differences)
        return cls.of(pooled.mean(axis=1), pooled.std(axis=1, ddof=1) / math.sqrt(pooled.shape[1]))

    @classmethod
    def to_levels(cls, shares: np.ndarray, order: int) -> "Gap":
        """Estimate, at step zero, the gap between LEVELS and each path's shares of time below a law's deciles."""
        found = [extrapolated(row, order) for row in shares - LEVELS[:, None]]
        return cls.of(np.array([one.value for one in found]), np.array([one.standard_error for one in found]))


def shares_below(values: np.ndarray, levels: np.ndarray) -> np.ndarray:
    """The share of time (level, path) that each path's values (time, path) spend at or below each level."""
    return np.array([(values <= level).mean(axis=0) for level in levels])


def settling(case: Case, subjects: Sequence[Observable], periodic: bool, far: np.ndarray | None = None) -> Outcome:
    """Whether the subjects, by default all states, tend to one law from every start: a stationary or a periodic one.

    They must do so in every place where paths can end up. Some paths start at `far`, if it is given.
    """
    found = long_run_of(case)
    if not subjects and (refuted := _ruled_out(case, found, periodic)):
        return refuted
    if not case.is_random:
        return _without_noise(case, subjects, periodic)
    own = list(subjects) or [case.state(k) for k in _driving_states(case)]
    parts = parts_of(case, {k for subject in own for k in subject.states})
    outcomes = [_settles(case, part, own, periodic, far) for part in parts]
    failures = [outcome for outcome in outcomes if outcome.verdict == "contradicted"]
    outcome = failures[0] if failures else unanimous(outcomes, "which strains survive")
    if outcome.verdict == "supported" and len({tuple(part.subsystem.states) for part in parts}) > 1:
        return Outcome(
            "contradicted", f"{found.note} The long run depends on which strains survive.", basis=found.basis
        )
    return replace(
        outcome, note=f"{found.note} {outcome.note}".strip(), basis=weakest([outcome.basis or "exact", found.basis])
    )


def _ruled_out(case: Case, found: LongRun, periodic: bool) -> Outcome | None:
    """The outcome if no such law can exist, and otherwise None.

    No law with every state positive attracts all paths if one state can vanish, and none is stationary if the rates are
    forced.
    """
    for place in found.places:
        if place.is_certain and place.zero:
            lost = case.system.states[min(place.zero, key=lambda k: (k not in case.model.infected, k))]
            wanted = "periodic" if periodic else "stationary"
            note = f"So {lost} can tend to zero, and no {wanted} law with every state positive attracts all paths."
            if not place.zero & set(case.model.infected):
                note = f"Where the paths can end up, nothing sustains {lost}. {note}"
            return Outcome("contradicted", f"{found.note} {note}", basis=found.basis)
    whole = Subsystem(case.equilibria, case.scenario.initial, (), range(len(case.system.x)))
    if not found.is_known:  # as at an exponent of exactly 0, where a density may still decide
        by_density = _by_densities(Part(whole), [])
        if isinstance(by_density, Outcome) and by_density.verdict == "contradicted":
            return by_density
    if periodic or not case.period or not any(_is_forced(whole, regime) for regime in whole.regimes):
        return None
    note = f"The rates repeat every {case.period:g} time units, so the law does too: it is periodic at best."
    return Outcome("contradicted", note, basis="exact")


def _is_forced(subsystem: Subsystem, regime: int) -> bool:
    """Whether the drift, the noise or the jumps change over a period, at these values and in this regime."""
    x = subsystem.points(count=4)
    rates = [
        np.append(subsystem.drift(x, (t, regime)), subsystem.coefficients.shocks(t, x, regime)) for t in subsystem.times
    ]
    return bool(np.ptp(rates, axis=0).any())


def _driving_states(case: Case) -> list[int]:
    """All but the counters, and the states, such as the recovered, that only filter the others through a decay."""
    system, uses = case.system, case.system.dependence()
    left = set(range(len(system.x)))
    if len(left) > len(case.equilibria.counters):
        left -= {k for k in case.equilibria.counters if not system.diffusion[k]}
    for k in sorted(left - set(case.model.infected), reverse=True):
        is_fed = bool(uses[k] - {k})
        acts_on_others = any(k in uses[j] for j in left - {k})
        if is_fed and not acts_on_others and _decays_linearly(case, k):
            left.remove(k)
    return sorted(left)


def _decays_linearly(case: Case, state: int) -> bool:
    """Whether the state's equation is affine in it, with a slope of the drift that is negative at a few points."""
    if not all(is_affine(term, [case.system.x[state]]) for term in case.system.terms(state)):
        return False
    subsystem = Subsystem(case.equilibria, case.scenario.initial, (), [state])
    empty, row = subsystem.points(count=4), subsystem.states.index(state)
    full = empty.copy()
    empty[state], full[state] = 0, subsystem.region.scale
    return all(
        (subsystem.drift(full, when)[row] < subsystem.drift(empty, when)[row]).all()
        for when in subsystem.times_and_regimes
    )


def _without_noise(case: Case, subjects: Sequence[Observable], periodic: bool) -> Outcome:
    """Without noise there is one law only if the subjects have the same limit from every start."""
    survey = attractors_of(case).survey
    limits = survey.limits
    values = [
        np.array([np.broadcast_to(s.finite(limit.states, limit.times), limit.times.shape) for s in subjects])
        if subjects
        else limit.states[case.equilibria.moving]
        for limit in limits
    ]
    for limit, own in zip(limits, values, strict=True):
        if not np.allclose(own.mean(axis=1), values[0].mean(axis=1), SAME_LIMIT, SOLVED * case.equilibria.region.scale):
            ends = " or to ".join(described(one, case.equilibria) for one in (limits[0], limit))
            note = f"There is no noise, and the ODE tends to {ends}, depending on the start."
            return Outcome("contradicted", note, basis="numerical")
    if survey.unsettled or not limits:
        own_subjects = subjects or [case.state(k) for k in _driving_states(case)]
        return _unsettled(case, own_subjects) or Outcome.declined(survey.doubt, lead="There is no noise.")
    size = np.abs(values[0]).max(axis=1)
    note = (
        f"There is no noise, and from {survey.starts} starts the ODE tends to {described(limits[0], case.equilibria)}."
    )
    if subjects and not size.all():
        return Outcome("contradicted", f"{note} {_no_law(subjects[int(size.argmin())])}", basis="numerical")
    return _on_one_limit(case, limits[0], values[0], periodic, note)


def _on_one_limit(case: Case, limit: Limit, values: np.ndarray, periodic: bool, note: str) -> Outcome:
    """The outcome where all starts lead to one limit, on which the subjects have these values (subject, time)."""
    size = np.abs(values).max(axis=1)
    if periodic and limit.is_cycle:
        # The cycle spans a whole number of the forcing's periods, and must be the same one period later.
        phase = (limit.times - limit.times[0]) / (case.period or 1)
        later = np.array([np.interp(phase + 1, phase, row, period=round(phase[-1])) for row in values])
        if (np.abs(later - values).max(axis=1) <= 2 * SAME_LIMIT * size).all():
            return Outcome("supported", note, basis="numerical")
        return Outcome("contradicted", f"{note} Its period is longer than the forcing's.", basis="numerical")
    rests = (np.ptp(values, axis=1) <= NEGLIGIBLE * size).all()
    if not rests and not case.period:
        note += " The cycle carries a stationary law, but paths tend to it only on average over time."
    # A forced cycle refutes a stationary law, and an unforced one leaves it to the reading.
    return Outcome(decided(rests, case.period), note, basis="numerical", reason=Reason.READING)


def _no_law(subject: Observable) -> str:
    return f"{subject.text} tends to zero, so it has no law on the positive numbers."


def _unsettled(case: Case, subjects: Sequence[Observable]) -> Outcome | None:
    """The outcome if the paths show that a subject vanishes, grows without bound, or stops wherever it has got to."""
    for subject in subjects:
        try:
            trend = trend_in_place_of(long_run_of(case), case, subject)
        except UndefinedError:  # they show no such thing
            continue
        if trend.behaviour in (Behaviour.VANISHES, Behaviour.UNBOUNDED, Behaviour.STOPS):
            return Outcome("contradicted", trend.note, basis="simulated")
    return None


def _settles(case: Case, part: Part, subjects: Sequence[Observable], periodic: bool, far: np.ndarray | None) -> Outcome:
    """Whether the subjects have one law in this part: by their known behaviour, by a method, or else by the paths."""
    for subject in subjects:
        behaviour = part.place.behaviour_of(subject) if part.place else Behaviour.UNKNOWN
        is_total = subject.is_total(case.system.signed)
        if behaviour is Behaviour.VANISHES or (is_total and (part.collapses or not part.subsystem.states)):
            return Outcome("contradicted", _no_law(subject), basis="exact")
        if behaviour is Behaviour.UNBOUNDED:
            return Outcome("contradicted", f"{subject.text} only accumulates.", basis="exact")
    if not part.own_start and (periodic or not part.subsystem.period) and not any(s.depends_on_time for s in subjects):
        outcome = dispatch(_METHODS, part.subsystem.features, part, subjects)
        if not isinstance(outcome, Decline):
            return outcome
    run = part.windows(case, far) if not part.own_start else windows_of(case, part.subsystem, Starts.SPREAD, far)
    try:
        return _by_mixing(run, subjects, periodic)
    except UndefinedError as error:
        return _unsettled(case, subjects) or Outcome.declined(Decline.of(error), "simulated")


def _by_mixing(run: Windows, subjects: Sequence[Observable], periodic: bool) -> Outcome:
    """Compare distribution functions between unlike starts, successive windows and the phases of any forcing.

    Windows are added until the gaps are small enough for one law, the phases differ, or the budget is spent.
    """
    for window in run.mixed():
        apart, later, swing = _gaps(window, subjects, None if periodic else run.subsystem.period)
        note = (
            f"The paths mix: distribution functions differ by up to {apart.value:.2g} between unlike starts, "
            f"and by {later.value:.2g} between successive windows ({window})."
        )
        gap = max(apart, later, key=lambda one: one.high)
        is_one_law = gap.high <= conventions.SAME_LAW
        if swing:
            note += f" Over the period they swing by {swing.value:.2g}."
            if swing.low > 0:
                return Outcome("contradicted", note, swing.value, (swing.low, swing.high), MEASURE, basis="simulated")
            is_one_law = is_one_law and swing.high <= conventions.NO_SWING
        if is_one_law:
            return Outcome("supported", note, gap.value, (gap.low, gap.high), MEASURE, basis="simulated")
    widest = max(gap.high, swing.high if swing else 0)
    note += f" The gap may be as large as {widest:.2g}, which is too wide to call it one law."
    return Outcome(
        "inconclusive", note, gap.value, (gap.low, gap.high), MEASURE, basis="simulated", reason=Reason.BUDGET
    )


def _gaps(window: Window, subjects: Sequence[Observable], period: float | None) -> tuple[Gap, Gap, Gap | None]:
    """The gaps between even and odd paths, between the window's halves and, with a `period`, between its phases."""
    between_starts, between_halves, between_phases = [], [], []
    for values in map(window.values, subjects):
        levels = _telling_levels(values)
        whole, half = shares_below(values, levels), len(values) // 2
        between_starts.append(whole[:, ::2] - whole[:, 1::2])
        between_halves.append(shares_below(values[-half:], levels) - shares_below(values[:half], levels))
        if period:
            phase = (window.times / period % 1 * _PHASES).astype(int)
            between_phases += [shares_below(values[phase == k], levels) - whole for k in np.unique(phase)]
    return Gap.between(between_starts), Gap.between(between_halves), Gap.between(between_phases) if period else None


def _telling_levels(values: np.ndarray) -> np.ndarray:
    """The deciles of the values (time, path). If those are one point, the levels lie just below and above it."""
    if np.median(np.abs(values)) < VANISHED:
        raise UndefinedError("the paths have come to rest at zero", reason=Reason.NOT_SETTLED)
    levels = np.quantile(thinned(values), LEVELS)
    middle = len(LEVELS) // 2
    median = levels[middle]
    if levels[-1] - levels[0] > _POINT * abs(median):
        return np.asarray(levels)
    sides = np.where(np.arange(len(LEVELS)) < middle, -1, 1)
    return np.asarray(median + sides * _BESIDE_POINT * abs(median))


def _by_densities(part: Part, subjects: Sequence[Observable]) -> Outcome | Decline:
    """Independent diffusions in one dimension have one law if each has a speed density that can be normalised.

    A density with an infinite integral rules a law out for the states themselves. A function of them may still settle.
    """
    lines = scalar_diffusions(part.subsystem)
    if not lines:
        return NOT_APPLICABLE
    if all(line.diffusion.is_ergodic for line in lines):
        note = "The equation's stationary density has a finite integral, so there is one ergodic law."
        return Outcome("supported", note, basis="numerical")
    ends = [end for line in lines for end in line.diffusion.ends if end.speed_is_integrable is False]
    if not ends or not all(subject.expression in subject.x for subject in subjects):
        return NOT_APPLICABLE
    note = f"A stationary density would have an infinite integral at {ends[0].at:g}, so there is no such law."
    return Outcome("contradicted", note, basis="numerical")


def _by_ellipticity(part: Part, subjects: Sequence[Observable]) -> Outcome | Decline:
    """Paths that stay away from zero and infinity, under noise in every direction, have one law (Khasminskii 2012).

    The first is known if `part.place`, the invariant set at which the paths end up, keeps each state stationary or
    periodic. The second is tested by the rank of the noise's matrix. The law is that of all the states, so it holds for
    any `subjects`.
    """
    subsystem = part.subsystem
    if (
        not part.place
        or not subsystem.coefficients.chain_is_ergodic
        or not part.place.is_stationary_or_periodic(subsystem.states)
    ):
        return NOT_APPLICABLE
    if subsystem.can_go_negative or subsystem.other_attractors:
        return NOT_APPLICABLE
    # The points lie up to e^6, or about 400, times above and below the base. A positive state's noise is taken per
    # head.
    x = subsystem.points(count=40, spread=6.0)
    units = np.where(np.isin(subsystem.states, subsystem.unsigned), x[subsystem.states].T, 1.0)
    for when in subsystem.times_and_regimes:
        noise = subsystem.noise(x, when) / units[:, :, None]
        # A coefficient that changes sign vanishes between the points, where the rank is not tested.
        keeps_signs = (noise > 0).all(axis=0) | (noise < 0).all(axis=0) | (noise == 0).all(axis=0)
        if not keeps_signs.all():
            return NOT_APPLICABLE
        directions = noise / (np.abs(noise).max(axis=2, keepdims=True) + TINY)
        if (np.linalg.matrix_rank(directions, NEGLIGIBLE) < len(subsystem.states)).any():
            return NOT_APPLICABLE
    note = "The states concerned stay away from zero and infinity, under noise in every direction, so one law attracts."
    return Outcome("supported", note, basis="numerical")


_METHODS: list[Method[[Part, Sequence[Observable]], Outcome]] = [
    Method(_by_densities, Feature.NOISE, needs=Feature.NOISE),
    Method(_by_ellipticity, Feature.RANDOM | Feature.FORCING, needs=Feature.NOISE),
]


def exact_gap(part: Part, subject: Observable, law: NamedLaw) -> float | None:
    """The largest gap to the law, if the subject is a monotone function of an ergodic diffusion in one dimension."""
    is_plain = not (part.own_start or subject.depends_on_time or subject.depends_on_regime)
    lines = scalar_diffusions(part.subsystem) if is_plain else []
    if len(lines) != 1 or not lines[0].diffusion.is_ergodic:
        return None
    diffusion = lines[0].diffusion
    bulk = (diffusion.cdf > _TAIL) & (diffusion.cdf < 1 - _TAIL)
    values, cdf = subject(lines[0].at(diffusion.x[bulk])), diffusion.cdf[bulk]
    steps = np.diff(values)
    if not np.isfinite(values).all() or not ((steps >= 0).all() or (steps <= 0).all()):
        return None
    return float(np.abs(law.cdf(values) - (cdf if steps.sum() >= 0 else 1 - cdf)).max())
