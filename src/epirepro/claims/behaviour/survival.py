"""Whether something dies out or persists, and how fast it changes."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from epirepro.analysis.equilibria import Equilibrium
from epirepro.analysis.stationary.moments import is_refilled
from epirepro.analysis.stationary.subsystem import Subsystem
from epirepro.claims.case import Case
from epirepro.claims.long_run.attractors import described
from epirepro.claims.long_run.methods import Destiny, Fate, rate_of_decay, stated
from epirepro.claims.long_run.population import people
from epirepro.claims.observable import Observable
from epirepro.claims.outcome import STAGES, Estimate, Outcome, combined, decided, weakest
from epirepro.claims.sampling.mixing import LongRun, extrapolated, has_mixed
from epirepro.claims.target import Target
from epirepro.errors import SimulationError, UndefinedError
from epirepro.exponents.blocks import blocks
from epirepro.exponents.estimator import Effort
from epirepro.exponents.invasions import estimator_for, largest
from epirepro.exponents.linearisation import Exponent, invader_of
from epirepro.model.algebra import ZERO
from epirepro.numerics.graph import reachable

#: Rates are taken before any path is this small, well above the level at which the engine holds a state.
_FLOOR = 1e-200
#: Without an exponent, only a fall by this factor on every path tells extinction from a passing decline.
_GONE = 1e-30
_EXPONENT = "Lyapunov exponent"


def estimate_of(exponent: Exponent) -> Estimate:
    return Estimate(float(exponent.value), float(exponent.standard_error) if exponent.method == "simulated" else 0.0)


def _outcome(verdict: str, note: str, fate: Fate) -> Outcome:
    outcome = Outcome(decided(verdict == "supported", verdict == "contradicted"), note, basis=fate.basis)
    if fate.exponent is None:
        return outcome
    shown = Outcome.of(outcome.verdict, note, estimate_of(fate.exponent), _EXPONENT, fate.exponent.method)
    return replace(shown, basis=fate.basis)


def _undecided(fate: Fate) -> str:
    return (
        " That is too close to zero for its sign to be known."
        if fate.exponent and not all(d.is_certain or (not d.rates and d.support) for d in fate.destinies)
        else ""
    )


def extinction(case: Case, bound: float | None = None) -> Outcome:
    """Whether the infected tend to zero from every start, and if there is a `bound`, at least that fast."""
    fate = case.fate
    if not fate.destinies:
        return _simulated(case, [case.infected], "extinction", bound)
    lasting = [destiny for destiny in fate.destinies if destiny.support]
    is_unstable = all(destiny.support for destiny in fate.destinies)
    verdict = decided(not lasting, is_unstable or any(destiny.is_certain for destiny in lasting))
    outcome = _outcome(verdict, fate.note + _undecided(fate) * (verdict == "inconclusive"), fate)
    if verdict == "supported" and not case.is_noisy and case.is_isolated:
        outcome = _without_a_cycle(case, outcome)
        verdict = outcome.verdict
    if bound is None or verdict == "contradicted":
        return outcome
    exponent = rate_of_decay(next(destiny for destiny in fate.destinies if not destiny.support))
    if exponent is None:
        return _with_bound(case, outcome, bound)
    within = Target(-math.inf, bound).verdict(estimate_of(exponent), exponent.method, _gross(case))
    if within == "inconclusive":
        exponent = case.invasions(harder=True).top()
        within = Target(-math.inf, bound).verdict(estimate_of(exponent), exponent.method, _gross(case))
        outcome = replace(outcome, note=f"{outcome.note} A larger sample gives {stated(exponent)}.")
    return replace(
        outcome, verdict=combined([verdict, within]), note=f"{outcome.note} The claimed bound is {bound:.6g}."
    )


def _without_a_cycle(case: Case, dies: Outcome) -> Outcome:
    """No equilibrium with infection is stable, but without noise a cycle could hold it for ever too."""
    limits, starts, unsettled = case.attractors.survey
    dies = replace(dies, basis=weakest([dies.basis, "numerical"]))
    for limit in (limit for limit in limits if limit.support):
        note = f"{dies.note} But from some starts the ODE tends to {described(limit, case.equilibria)}."
        return replace(dies, verdict="contradicted", note=note)
    if unsettled:
        return replace(dies, verdict="inconclusive", note=f"{dies.note} But from some starts the ODE did not settle.")
    return replace(dies, note=f"{dies.note} From all of {starts} starts the ODE tends to a disease-free state.")


def _with_bound(case: Case, dies: Outcome, bound: float) -> Outcome:
    if "reach zero" in dies.note:
        return replace(dies, note=f"{dies.note} That is faster than any claimed rate.")
    speed = judged_rate(case, case.infected, Target(-math.inf, bound))
    return replace(speed, verdict=combined([dies.verdict, speed.verdict]), note=f"{dies.note} {speed.note}")


def _gross(case: Case) -> float:
    """The size of the rates, beside which an exponent and its bound are equal to rounding."""
    jacobian = case.equilibria.jacobian(case.equilibria.scenario.initial)
    return float(np.abs(np.nan_to_num(np.diag(jacobian), posinf=0, neginf=0)).max())


def persistence(case: Case, subjects: Sequence[Observable]) -> Outcome:
    """Whether each subject stays away from zero, from every start."""
    fate = case.fate
    if not fate.destinies or (not case.is_isolated and any(set(s.states) - set(case.model.infected) for s in subjects)):
        return _simulated(case, subjects, "persistence")
    losses = [(destiny, s) for destiny in fate.destinies for s in subjects if not destiny.keeps(s)]
    if not losses:
        if not all(_is_sustained(case, d, s) for d in fate.destinies for s in subjects):
            return _simulated(case, subjects, "persistence")
        return _outcome("supported", fate.note, fate)
    certain = [subject for destiny, subject in losses if destiny.is_certain]
    if not certain:
        return _outcome("inconclusive", fate.note + _undecided(fate), fate)
    everywhere = all(not destiny.keeps(certain[0]) for destiny in fate.destinies)
    note = f"{fate.note} So {certain[0].text} {'tend' if certain[0] is case.infected else 'tends'} to zero"
    if everywhere:
        return _outcome("contradicted", f"{note}.", fate)
    own = None if case.is_noisy else case.attractors.own
    if own and all(subject(own.states).mean() > 0 for subject in subjects):
        note += f" from some starts, though from the scenario's own the ODE tends to {described(own, case.equilibria)}."
        return _outcome("inconclusive", note, fate)
    return _outcome("contradicted", f"{note} from some starts.", fate)


def _is_sustained(case: Case, destiny: Destiny, subject: Observable) -> bool:
    """An uninfected state persists if something flows into it; one that only breeds may be ended by the noise."""
    part = Subsystem(case.equilibria, destiny.base, destiny.zero, subject.states)
    own = [k for k in subject.states if k in part.unsigned]
    return (
        not own
        or any(k in destiny.support or is_refilled(part, k) for k in own)
        or not (part.is_noisy or (case.system.extras and case.is_noisy))
    )


def _simulated(case: Case, subjects: Sequence[Observable], claimed: str, bound: float | None = None) -> Outcome:
    """From the scenario's own start: each subject falls without end on every path, or settles into a law."""
    fate = case.fate
    if not fate.can_simulate and not fate.destinies:
        return Outcome("inconclusive", fate.note, basis=fate.basis)
    if case.model.infected and not case.infected(case.equilibria.scenario.initial):
        raise UndefinedError("the scenario starts with no infection")
    states = {k for subject in subjects for k in subject.states}
    run = LongRun.of(case, Subsystem(case.equilibria, case.scenario.initial, (), states), own_start=True)
    peaks = starts = [float(subject(case.scenario.initial)) for subject in subjects]
    for window in run:
        values = [subject.finite(window.states, window.times[:, None]) for subject in subjects]
        if all(
            (own[-1] > np.maximum(own[0], (start or 1.0) / _GONE)).all()
            for own, start in zip(values, starts, strict=True)
        ):
            note = f"{fate.note} On every path {subjects[0].text} grew by more than 30 decades ({window})."
            return Outcome(decided(claimed == "persistence", True), note, basis="simulated")
        peaks = [np.maximum(peak, own.max(axis=0)) for peak, own in zip(peaks, values, strict=True)]
        gone = [
            s
            for s, v, peak in zip(subjects, values, peaks, strict=True)
            if window.is_late and (v[-1] <= _GONE * peak).all() and (v[-1] <= v[0]).all()
        ]
        if gone and window.times[0] > 3 * run.relaxation:
            note = f"{fate.note} On every path {gone[0].text} fell by more than 30 decades ({window})."
            outcome = Outcome(decided(claimed == "extinction", True), note, basis="simulated")
            return outcome if bound is None else _with_bound(case, outcome, bound)
        if (
            window.is_late
            and not window.clipped
            and all(
                has_mixed(v) and np.quantile(v, 0.1) > _GONE * np.max(peak)
                for v, peak in zip(values, peaks, strict=True)
            )
        ):
            note = f"{fate.note} The paths settled into a law in which the median of {subjects[0].text} is "
            return Outcome(
                decided(claimed == "persistence", True),
                f"{note}{np.median(values[0]):.4g} ({window}).",
                basis="simulated",
            )
    return Outcome(
        "inconclusive",
        f"{fate.note} The paths had neither died out nor settled when the budget was spent.",
        basis="simulated",
    )


def judged_rate(case: Case, subject: Observable, target: Target) -> Outcome:
    """The claim that ln(subject)/t tends to the target."""
    outcome = Outcome(
        "inconclusive", f"No window was long enough to measure the growth rate of {subject.text}.", basis="simulated"
    )
    for rate, basis, how in _rates(case, subject):
        verdict = target.verdict(rate, basis, _gross(case) if basis != "simulated" else 0.1 * _gross(case))
        note = f"The growth rate of {subject.text} is {rate} ({how}); {target}."
        outcome = Outcome.of(verdict, note, rate, f"growth rate of {subject.text}", basis)
        if verdict != "inconclusive":
            return outcome
    return replace(outcome, note=outcome.note + " The interval is too wide to settle that." * bool(outcome.measure))


def _rates(case: Case, subject: Observable) -> Iterator[tuple[Estimate, str, str]]:
    fate, counters = case.fate, set(subject.states) & set(case.equilibria.counters)
    is_plain = not subject.depends_on_time and case.is_isolated
    if is_plain and len(fate.destinies) == 1 and fate.exponent:
        (destiny,) = fate.destinies
        if destiny.keeps(subject) and not counters and _is_sustained(case, destiny, subject):
            yield Estimate(0.0, 0.0), fate.basis, "it persists, and has a stationary law"
            return
        if not destiny.keeps(subject):
            for harder in (False, True):
                exponent = _rate_at(case, destiny, subject, harder)
                yield (
                    estimate_of(exponent),
                    exponent.method,
                    "the largest exponent among it and all that feeds it",
                )
            return
    if len(fate.destinies) > 1 and case.is_noisy:
        raise UndefinedError("the rate depends on where the paths end up, which is not certain")
    if not fate.destinies and not fate.can_simulate:
        raise UndefinedError(fate.note[0].lower() + fate.note[1:].rstrip("."))
    if fate.collapses:  # from a scarce start, past any plateau
        case = case.with_values(
            {case.system.states[k]: (case.scenario.initial[k] or 1.0) * 1e-30 for k in people(case)}
        )
    yield from _slopes(case, subject)


def _rate_at(case: Case, destiny: Destiny, subject: Observable, harder: bool) -> Exponent:
    """Each vanishing state decays as the slowest of the blocks that feed it, its own included."""
    equilibria, zero = case.equilibria, tuple(sorted(destiny.zero))
    resident = Equilibrium(destiny.base, np.zeros(0), destiny.support)
    slopes = np.nan_to_num(equilibria.jacobian(destiny.base))
    sources = {k: [j for j in zero if slopes[k, j] or j == k] for k in zero}
    if case.system.extras:  # the ODE does not show what jumps carry, nor terms of the present and the past that cancel
        for k in zero:
            alone = [{case.system.x[i]: ZERO for i in zero if i != j} for j in zero]
            fed = [any(term.xreplace(rest) != 0 for term in case.system.terms(k)) for rest in alone]
            sources[k] = [j for j, is_source in zip(zero, fed, strict=True) if is_source or j == k]
    needed = reachable(sources, set(subject.states) & destiny.zero)
    found: dict[int, Exponent] = {}
    for block in blocks(case.system, zero, frozenset(), None if case.period else equilibria.frozen):
        if set(block.members) & needed:
            rate = None if harder else destiny.rates.get(block.members)
            invader = invader_of(block, equilibria, resident, case.period)
            labels = (case.evidence.seed, case.scenario.name, "growth rate", block.members)
            rate = (
                rate
                or invader.known()
                or estimator_for(invader, labels).estimate(Effort(1024, 24_000) if harder else Effort())
            )
            found |= dict.fromkeys(block.members, rate)
    rates = {k: largest(found[j] for j in reachable(sources, [k])) for k in subject.states if k in destiny.zero}
    # The subject's own rate is its slope along these rates, far enough on that the slowest term rules.
    slowest = max(abs(rate.value) for rate in rates.values())
    gaps = [abs(a.value - b.value) for a in rates.values() for b in rates.values() if a.value != b.value]
    x = np.tile(
        np.where(destiny.base != 0, destiny.base, 1.0)[:, None] * np.linspace(0.6, 0.9, len(destiny.base))[:, None], 2
    )
    times = np.array([100, 101]) / slowest
    for k, rate in rates.items():
        x[k] *= np.exp(rate.value * times)
    value = float(np.diff(np.log(np.abs(subject.finite(x))))[0] / np.diff(times)[0])
    nearest = min(rates.values(), key=lambda rate: abs(rate.value - value))
    if gaps and abs(nearest.value - value) < min(gaps):
        return max(rates.values(), key=lambda rate: rate.value) if subject.expression.is_Add else nearest
    error = max(rate.standard_error * abs(value / rate.value) for rate in rates.values())
    return Exponent(value, error, weakest(rate.method for rate in rates.values()))  # type: ignore[arg-type]


def _slopes(case: Case, subject: Observable) -> Iterator[tuple[Estimate, str, str]]:
    """The slope of the logarithm on independent paths, wherever two successive windows agree on it."""
    run = LongRun.of(case, Subsystem(case.equilibria, case.scenario.initial, (), subject.states), own_start=True)
    looks = 0
    try:
        for window in run:
            values = np.abs(subject.finite(window.states, window.times[:, None]))
            usable = int(np.argmin(np.append((values > _FLOOR).all(axis=1), False)))
            if usable > 20 and window.is_late and window.times[0] > 5 * run.relaxation and looks < STAGES:
                marks = [0, usable // 2, usable - 1]
                early, late = np.diff(np.log(values[marks]), axis=0) / np.diff(window.times[marks])[:, None]
                change, rate = Estimate.mean_of(late - early), extrapolated((early + late) / 2, window.order)
                drift = max(abs(change.value) - 2 * change.standard_error, 0)
                looks += 1
                yield (
                    replace(rate, standard_error=rate.standard_error + drift),
                    "simulated",
                    f"the slope of its logarithm; {window}",
                )
            if usable < len(values):
                return
    except SimulationError:  # it has grown past the range of floating-point numbers
        if not looks:
            raise
